FROM debian:trixie-slim
COPY install *.deb /tmp/image/
# Copying the add-on over Samba loses the permission to execute.
RUN sh /tmp/image/install curl jq
COPY start /start
CMD ["bash", "/start"]
