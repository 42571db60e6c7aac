FROM grafana/grafana:12.3.3 AS grafana
ARG TARGETARCH
# Grafana's own MongoDB plugin is for Enterprise only, and this one is not signed.
ARG PLUGIN=haohanyang-mongodb-datasource
ARG VERSION=0.5.0
# The usual folder is below /var/lib/grafana, where the volume would hide it. Nothing is downloaded at start.
ENV GF_PATHS_PLUGINS=/opt/grafana-plugins \
    GF_PLUGINS_ALLOW_LOADING_UNSIGNED_PLUGINS=$PLUGIN \
    GF_PLUGINS_PREINSTALL_DISABLED=true
USER root
RUN install -d -o grafana "$GF_PATHS_PLUGINS"
USER grafana
RUN grafana cli --pluginsDir "$GF_PATHS_PLUGINS" \
      --pluginUrl "https://github.com/haohanyang/mongodb-datasource/releases/download/v$VERSION/$PLUGIN-$VERSION.zip" \
      plugins install "$PLUGIN" \
    && test -x "$GF_PATHS_PLUGINS/$PLUGIN/gpx_mongodb_datasource_linux_$TARGETARCH"
