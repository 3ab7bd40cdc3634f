# What "cmake --install" installs. The .deb holds the same.
include(GNUInstallDirs)

configure_file(packaging/dell2mqtt.1.in dell2mqtt.1 @ONLY)

install(TARGETS dell2mqtt)
install(FILES ${PROJECT_BINARY_DIR}/dell2mqtt.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/dell2mqtt.service DESTINATION lib/systemd/system)
install(FILES packaging/sysusers.conf DESTINATION lib/sysusers.d RENAME dell2mqtt.conf)
install(FILES packaging/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME dell2mqtt)
install(FILES config/dell2mqtt.example.yaml config/dell2mqtt.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/dell2mqtt)
install(DIRECTORY homeassistant/blueprints node-red prometheus DESTINATION ${CMAKE_INSTALL_DATADIR}/dell2mqtt)
install(FILES README.md CHANGELOG.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
