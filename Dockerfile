FROM debian:13-slim AS build
WORKDIR /source
COPY . .
# A ready-made package of this version, put beside this file, spares the compiling.
RUN mkdir /image && cp packaging/docker/install /image/ && \
    deb=dell2mqtt_$(scripts/version)_$(dpkg --print-architecture).deb && \
    { [ -f "$deb" ] || deb=$(scripts/package); } && cp "$deb" /image/

FROM debian:13-slim
COPY --from=build /image /tmp/image
RUN /tmp/image/install
USER dell2mqtt
ENV DELL2MQTT_HEALTH_SOCKET=dell2mqtt
HEALTHCHECK --interval=60s --timeout=20s --start-period=20s CMD ["dell2mqtt", "health"]
ENTRYPOINT ["dell2mqtt"]
CMD ["run"]
