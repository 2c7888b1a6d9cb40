FROM rust:1.95-slim-bookworm AS build
# HiGHS is built from source. Debian drops superseded versions, so pinning them would break the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends cmake g++ libclang-dev make \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/src/target \
    cargo build --release --locked --package slackline \
    && install --strip -D target/release/slackline out/slackline

# glibc, libstdc++ and root certificates; no shell.
FROM gcr.io/distroless/cc-debian12:nonroot
COPY --from=build /src/out/slackline /usr/local/bin/slackline
USER 65532:65532
ENV SLACKLINE_LISTEN=0.0.0.0:50051 \
    SLACKLINE_METRICS_LISTEN=0.0.0.0:9464
EXPOSE 50051 9464
ENTRYPOINT ["/usr/local/bin/slackline"]
CMD ["serve"]
