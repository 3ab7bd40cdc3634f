FROM debian:13-slim AS build
WORKDIR /source
COPY . .
# A ready-made package of this version, put beside this file, spares the compiling.
RUN mkdir /image && cp packaging/docker/install /image/ && \
    deb=dell2mqtt_$(scripts/version)_$(dpkg --print-architecture).deb && \
    { [ -f "$deb" ] || deb=$(scripts/package); } && cp "$deb" /image/

FROM debian:13-slim
COPY --from=build /image /tmp/image
# The container may run as any one user, and what it saves there is for that user alone.
RUN /tmp/image/install && install -d -m 1777 /var/lib/dell2mqtt
VOLUME /var/lib/dell2mqtt
USER dell2mqtt
ENV DELL2MQTT_HEALTH_SOCKET=dell2mqtt DELL2MQTT_FIRST_RUN_LISTEN=0.0.0.0:8232
HEALTHCHECK --interval=60s --timeout=20s --start-period=20s CMD ["dell2mqtt", "health"]
ENTRYPOINT ["dell2mqtt"]
CMD ["run"]
