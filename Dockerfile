# Two images: `spark`, and last `gridlake`. They share one Node, since they exchange values in V8's format.
FROM node:22.22.0-bookworm-slim AS node

FROM maven:3.9.9-eclipse-temurin-17 AS avro
WORKDIR /jars
RUN mvn -q -B org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy -Dartifact=org.apache.spark:spark-avro_2.13:4.1.1 -DoutputDirectory=.

FROM apache/spark:4.1.1-scala2.13-java17-ubuntu AS spark
COPY --from=avro /jars/*.jar /opt/spark/jars/
COPY --from=node /usr/local/bin/node /usr/local/bin/node
RUN node --version

FROM node AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run --silent build
RUN npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node AS gridlake
COPY --from=build /app/package.json /app/package.json
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY --from=build /app/nifi-flows /app/nifi-flows
COPY --from=build /app/docker/gridlake.sh /app/docker/gridlake.sh
RUN chmod +x /app/docker/gridlake.sh && ln -s /app/docker/gridlake.sh /usr/local/bin/gridlake
# A new volume takes its owner from these. The sample's results go beside the real ones, both in the first.
RUN install -d -o node -g node /var/lib/gridlake /passwords
USER node
WORKDIR /var/lib/gridlake
CMD ["gridlake", "--help"]
