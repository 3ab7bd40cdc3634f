FROM debian:13-slim AS build
WORKDIR /source
COPY scripts/install-packages scripts/
RUN scripts/install-packages build
COPY . .
RUN scripts/package

FROM debian:13-slim
COPY --from=build /source/build/*.deb /source/packaging/docker/install /tmp/image/
RUN /tmp/image/install
USER dell2mqtt
HEALTHCHECK --interval=60s --timeout=20s --start-period=20s CMD ["dell2mqtt", "health"]
ENTRYPOINT ["dell2mqtt"]
CMD ["run"]
