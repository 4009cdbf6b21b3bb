sensorbus_layer(petri FOLDERS petri USES sensorbus::core LIBRARIES pugixml::pugixml)
file(GLOB petri_parts CONFIGURE_DEPENDS petri/*/*.cpp)
target_sources(sensorbus_petri PRIVATE ${petri_parts})
sensorbus_one_unit_per_folder(sensorbus_petri)
sensorbus_embed(sensorbus_petri sketch_files petri/pins/player.ino)

sensorbus_layer(monitors FOLDERS monitors USES sensorbus::tlm sensorbus::petri)
file(GLOB nets CONFIGURE_DEPENDS monitors/nets/*.net)
sensorbus_embed(sensorbus_monitors shipped_net_files ${nets})
file(GLOB can_nets CONFIGURE_DEPENDS monitors/nets/can/*.net)
sensorbus_embed(sensorbus_monitors can_net_files ${can_nets})

sensorbus_layer(models FOLDERS onewire power can USES sensorbus::tlm)
