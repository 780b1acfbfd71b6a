add_layer(exporters)
target_link_libraries(exporters PUBLIC core importers PRIVATE nlohmann_json::nlohmann_json)
