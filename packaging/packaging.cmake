# What "cmake --install" installs, and the .deb that CPack makes of it.
include(GNUInstallDirs)

configure_file(packaging/dell2mqtt.1.in dell2mqtt.1 @ONLY)
file(ARCHIVE_CREATE OUTPUT ${PROJECT_BINARY_DIR}/dell2mqtt.1.gz PATHS ${PROJECT_BINARY_DIR}/dell2mqtt.1
     FORMAT raw COMPRESSION GZip)

install(TARGETS dell2mqtt)
install(FILES ${PROJECT_BINARY_DIR}/dell2mqtt.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/dell2mqtt.service DESTINATION lib/systemd/system)
install(FILES packaging/sysusers.conf DESTINATION lib/sysusers.d RENAME dell2mqtt.conf)
install(FILES packaging/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME dell2mqtt)
install(FILES config/dell2mqtt.example.yaml DESTINATION ${CMAKE_INSTALL_DATADIR}/dell2mqtt)
install(DIRECTORY homeassistant/blueprints node-red DESTINATION ${CMAKE_INSTALL_DATADIR}/dell2mqtt)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The dell2mqtt maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Puts each on-screen-menu setting of a Dell display with an RS-232 port on MQTT,
and announces it to Home Assistant.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS adduser)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS ca-certificates)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "mosquitto, mosquitto-clients")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA postinst prerm postrm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${PROJECT_SOURCE_DIR}/packaging/debian/)
include(CPack)
