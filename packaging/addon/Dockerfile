FROM debian:13-slim AS build
WORKDIR /source
COPY source .
# Copying the add-on over Samba loses the permission to execute.
RUN chmod +x scripts/* packaging/docker/install && scripts/package

FROM debian:13-slim
COPY --from=build /source/build/*.deb /source/packaging/docker/install /tmp/image/
RUN /tmp/image/install curl jq
COPY start /start
CMD ["bash", "/start"]
