// Draws each chart of the page. chart.h describes the data.
(() => {
  // Okabe and Ito's palette, which colour-blind readers can tell apart.
  const palette = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#000', '#999'];
  const tones = {good: '#1a7f4b', warn: '#e69f00', bad: '#b3261e', muted: '#56616e'};
  const prefixes = {'-12': 'p', '-9': 'n', '-6': 'µ', '-3': 'm', 0: '', 3: 'k', 6: 'M', 9: 'G'};

  // One unit serves a whole axis.
  function scaleOf(axis, values) {
    const most = values.reduce((a, b) => Math.max(a, Math.abs(b ?? 0)), 0);
    if (axis.unit === '1') return {factor: 100, unit: '%'};
    const prefixed = ['s', 'ohm', 'F', 'A', 'Hz', 'bit/s'].includes(axis.unit) && most > 0;
    if (axis.unit === 's' && most > 3 * 86400) return {factor: 1 / 86400, unit: 'days'};
    if (axis.unit === 's' && most > 7200) return {factor: 1 / 3600, unit: 'h'};
    const power = prefixed ? 3 * Math.floor(Math.log10(most / 2) / 3) : 0;
    const kept = Math.max(-12, Math.min(axis.unit === 's' ? 0 : 9, power));
    return {factor: 10 ** -kept, unit: prefixes[kept] + axis.unit};
  }

  function guidesPlugin(guides, scales) {
    return {
      id: 'guides',
      afterDatasetsDraw({ctx, chartArea: area, scales: axes}) {
        ctx.save();
        ctx.setLineDash([5, 4]);
        ctx.strokeStyle = ctx.fillStyle = '#39424d';
        ctx.font = '12px sans-serif';
        guides.forEach((guide, i) => {
          const side = guide.upright ? 'x' : 'y';
          const at = axes[side].getPixelForValue(guide.value * scales[side].factor);
          ctx.beginPath();
          ctx.moveTo(...(guide.upright ? [at, area.top] : [area.left, at]));
          ctx.lineTo(...(guide.upright ? [at, area.bottom] : [area.right, at]));
          ctx.stroke();
          const late = !guide.upright || at > (area.left + area.right) / 2;
          const earlier = guides.slice(0, i).filter(other => other.upright).length;
          ctx.textAlign = late ? 'right' : 'left';
          if (guide.upright) ctx.fillText(guide.name, at + (late ? -5 : 5), area.top + 14 * (earlier + 1));
          else ctx.fillText(guide.name, area.right - 4, at - area.top < 16 ? at + 14 : at - 5);
        });
        ctx.restore();
      },
    };
  }

  function datasetOf(series, index, spec, {x, y}) {
    const colour = tones[series.tone] ?? palette[index % palette.length];
    const joined = ['curve', 'line', 'steps'].includes(series.style);
    const times = (value, scale) => value === null ? null : value * scale.factor;
    const data = spec.rows.length === 0
      ? series.points.map(([a, b]) => ({x: times(a, x), y: times(b, y)})).sort((a, b) => a.x - b.x)
      : series.points.map(([a, b]) => series.style === 'bars' && a !== null ? [times(a, x), times(b, x)] : times(a, x));
    return {
      type: series.style === 'bars' ? 'bar' : 'line', label: series.name, data,
      borderColor: colour, backgroundColor: colour, borderWidth: series.style === 'bars' ? 0 : 2,
      showLine: joined, stepped: series.style === 'steps', order: series.style === 'bars' ? 1 : 0,
      pointStyle: series.style === 'crosses' ? 'crossRot' : 'circle', pointHitRadius: 6,
      pointRadius: {curve: data.length > 60 ? 0 : 2.5, dots: 3, crosses: 5}[series.style] ?? 0,
      grouped: false, barThickness: 12, minBarLength: 2, clip: 8,
    };
  }

  function draw(canvas, spec) {
    const named = spec.rows.length > 0;
    const points = spec.series.flatMap(series => series.points);
    const guided = upright => spec.guides.filter(g => g.upright === upright).map(g => g.value);
    const scales = {
      x: scaleOf(spec.x, named ? points.flat() : points.map(p => p[0])),
      y: scaleOf(spec.y, points.map(p => p[1])),
    };
    const axis = side => {
      const {factor, unit} = scales[side];
      const marks = guided(side === 'x').map(value => value * factor);
      return {
        type: 'linear',
        title: {display: true, text: spec[side].name + (unit ? ` (${unit})` : '')},
        ticks: {maxTicksLimit: side === 'x' && spec.wide ? 21 : 11},
        ...(marks.length > 0 && {suggestedMin: Math.min(...marks), suggestedMax: Math.max(...marks)}),
      };
    };
    const digital = {type: 'linear', min: -0.25, max: 1.5,
                     ticks: {stepSize: 0.25, callback: value => ({0: 'low', 1: 'high'})[value]}};
    const rows = {type: 'category', offset: true, ticks: {autoSkip: false}};
    new Chart(canvas, {
      type: 'line',
      data: {labels: spec.rows, datasets: spec.series.map((s, i) => datasetOf(s, i, spec, scales))},
      options: {
        animation: false, maintainAspectRatio: false, indexAxis: named ? 'y' : 'x', locale: 'en',
        scales: {x: axis('x'), y: named ? rows : spec.y.name === 'level' ? digital : axis('y')},
        plugins: {
          legend: {display: spec.series.some(s => s.name), labels: {usePointStyle: true, boxHeight: 7}},
        },
      },
      plugins: [guidesPlugin(spec.guides, scales)],
    });
  }

  const specs = JSON.parse(document.getElementById('charts').textContent);
  document.querySelectorAll('canvas').forEach((canvas, i) => draw(canvas, specs[i]));
  document.body.dataset.charts = specs.length;
})();
