// Kinds of state that skipping must get right. Each bit of `mode` lets one of them run. After each
// fall of the line, a digest of all registers is shifted out, so that no wrong bit stays hidden.
module counters (
    input  logic        clk,
    input  logic        rst_n,
    input  logic        line,
    input  logic [15:0] mode,
    output logic        pull
);
  localparam logic [255:0] Pattern = {4{64'h9E37_79B9_7F4A_7C15}} / 7;

  logic [2:0] seen;
  wire fell = seen[2] && !seen[1];

  logic [31:0] free;
  logic [31:0] lfsr;
  logic [6:0] short_lfsr;
  logic [23:0] timeout;
  logic [5:0] prescaler;
  logic [15:0] ticks;
  logic [15:0] memory[64];
  logic [5:0] head;
  logic [15:0] age;
  logic [19:0] falling, rising;
  logic [71:0] wide;
  logic [11:0] divided;
  logic half, flag;
  logic [31:0] digest;

  always_ff @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      seen <= '1;
      free <= 32'hFFF8_0000;  // it soon wraps
      lfsr <= 1;
      short_lfsr <= 1;
      {timeout, prescaler, ticks, head, age, rising, half, flag, digest} <= '0;
      wide <= 72'hFFFF_FFFF_FFFC_0000;
    end else begin
      seen <= {seen[1:0], line};
      if (mode[0]) begin
        free <= free + 1;
        if (free[16:0] == 17'h1_2345 || free == 7) flag <= !flag;
      end
      if (mode[1]) begin
        lfsr <= lfsr >> 1 ^ (lfsr[0] ? 32'hA300_0000 : 0);
        if (lfsr[11:0] == 0) flag <= !flag;
      end
      if (mode[2]) short_lfsr <= {short_lfsr[5:0], short_lfsr[6] ^ short_lfsr[5]};
      if (mode[3]) begin
        timeout <= !seen[1] ? 24'd40_000 : timeout - 24'(timeout != 0);
        if (timeout == 1) flag <= !flag;
      end
      if (mode[4]) begin
        prescaler <= prescaler == 49 ? 0 : prescaler + 1;
        if (prescaler == 49) ticks <= !seen[1] ? 0 : ticks + 16'(ticks < 1000);
        if (prescaler == 17 && ticks == 777) flag <= !flag;
      end
      if (mode[5]) begin
        age <= fell ? 0 : age + 16'(age != '1);
        if (fell) {memory[head], head} <= {age, head + 6'd1};
        if (age == memory[head-6'd3]) flag <= !flag;
      end
      if (mode[6]) rising <= falling + 3;
      if (mode[7]) wide <= wide + 1;
      if (mode[8]) half <= !half;
      if (mode[9] && free == 54_321) $finish;
      digest <= !fell ? digest >> 1 : free ^ lfsr ^ {short_lfsr, timeout, half} ^
          {prescaler, head, falling} ^ {ticks, memory[head-6'd1]} ^ {divided, rising} ^
          wide[31:0] ^ wide[71:40] ^ 32'(age);
    end
  end

  always_ff @(negedge clk or negedge rst_n) begin
    if (!rst_n) falling <= 0;
    else if (mode[6]) falling <= rising + 2;
  end

  divided_counter u_divided (
      .clk(half),
      .clear_n(line && rst_n),
      .count(divided)
  );

  assign pull = flag ^ digest[0] ^ falling[18] ^ wide[64] ^ divided[11] ^ Pattern[{head, 2'd1}];
endmodule

// On a derived clock, cleared by the line itself, and a C++ class of its own.
module divided_counter (
    input  logic        clk,
    input  logic        clear_n,
    output logic [11:0] count
);
  /* verilator no_inline_module */
  always_ff @(posedge clk or negedge clear_n) count <= !clear_n ? 0 : count + 1;
endmodule
