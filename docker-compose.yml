# The whole system on one machine. docs/deployment.md describes it.
name: gridlake

x-patience: &patience
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 5m

x-hadoop-settings: &hadoop-settings
  CORE-SITE.XML_fs.defaultFS: hdfs://namenode:8020
  HDFS-SITE.XML_dfs.namenode.name.dir: /data/name
  HDFS-SITE.XML_dfs.datanode.data.dir: /data/blocks
  HDFS-SITE.XML_dfs.namenode.safemode.extension: '0'
  HDFS-SITE.XML_dfs.namenode.datanode.registration.ip-hostname-check: 'false'
  # All three DataNodes are as busy as this one machine.
  HDFS-SITE.XML_dfs.namenode.redundancy.considerLoad: 'false'
  HADOOP_HEAPSIZE_MAX: 256m

x-hadoop: &hadoop # This registry's copy is built for arm64 too.
  image: ghcr.io/apache/hadoop:3.4.3
  mem_limit: 544m
  restart: unless-stopped

x-datanode: &datanode
  <<: *hadoop
  command: [hdfs, datanode]
  environment: *hadoop-settings
  depends_on:
    namenode: { condition: service_healthy }
  healthcheck:
    <<: *patience
    test: [CMD, bash, -c, ': </dev/tcp/127.0.0.1/9864']

x-spark: &spark
  build: { context: ., target: spark }
  init: true
  restart: unless-stopped

x-spark-worker: &spark-worker
  <<: *spark
  command: >-
    /opt/spark/bin/spark-class org.apache.spark.deploy.worker.Worker
    --cores 1 --memory 1g --webui-port 8081 spark://spark-master:7077
  environment:
    SPARK_DAEMON_MEMORY: 256m
  # The worker, its executor, and the Node process of an RDD task.
  mem_limit: 1792m
  depends_on:
    spark-master: { condition: service_healthy }
  healthcheck:
    <<: *patience
    test: [CMD, bash, -c, ': </dev/tcp/$$HOSTNAME/8081']

x-gridlake: &gridlake
  build: { context: ., target: gridlake }
  init: true

x-gridlake-settings: &gridlake-settings
  GRIDLAKE_LAKE: webhdfs://namenode:9870/gridlake?user.name=hadoop&hdfs=namenode:8020
  GRIDLAKE_SPARK: sc://spark-connect:15002
  GRIDLAKE_OUT: /var/lib/gridlake/results
  # A thread for each of the host's cores would not fit the memory limit.
  GRIDLAKE_THREADS: '2'

# Services read their passwords from this volume. They also list the variables of those that they use, only so that
# Compose replaces them when .env changes one.
x-passwords: &passwords passwords:/passwords:ro

services:
  passwords:
    <<: *gridlake
    entrypoint: [node, /app/dist/docker/passwords.js]
    command: [settle]
    environment:
      MONGO_ADDRESS: &mongo-address mongo:27017/gridlake
      MONGO_ROOT_PASSWORD: ${MONGO_ROOT_PASSWORD:-}
      MONGO_WRITER_PASSWORD: ${MONGO_WRITER_PASSWORD:-}
      MONGO_READER_PASSWORD: ${MONGO_READER_PASSWORD:-}
      MONGO_EXPRESS_PASSWORD: ${MONGO_EXPRESS_PASSWORD:-}
      GRAFANA_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:-}
      NIFI_PASSWORD: ${NIFI_PASSWORD:-}
    volumes: [passwords:/passwords]
    mem_limit: 128m
  # HDFS and Spark obey anyone, so their ports are published only through this, which passes on no change.
  pages:
    <<: *gridlake
    command: [node, /app/dist/docker/pages.js]
    mem_limit: 128m
    restart: unless-stopped
    ports: ['127.0.0.1:9870:9870', '127.0.0.1:8080:8080', '127.0.0.1:4040:4040']
    healthcheck:
      <<: *patience
      test: [CMD, bash, -c, ': </dev/tcp/127.0.0.1/9870']

  namenode:
    <<: *hadoop
    hostname: namenode
    command: [hdfs, namenode]
    environment:
      <<: *hadoop-settings
      # The image formats this folder only if it is absent, so it lies below the volume's mount point.
      ENSURE_NAMENODE_DIR: /data/name
    volumes: [namenode:/data]
    healthcheck:
      <<: *patience
      test: [CMD, bash, -c, ': </dev/tcp/namenode/8020']
  datanode1: { <<: *datanode, hostname: datanode1, volumes: [datanode1:/data] }
  datanode2: { <<: *datanode, hostname: datanode2, volumes: [datanode2:/data] }
  datanode3: { <<: *datanode, hostname: datanode3, volumes: [datanode3:/data] }

  spark-master:
    <<: *spark
    hostname: spark-master
    command: /opt/spark/bin/spark-class org.apache.spark.deploy.master.Master --host spark-master
    environment:
      SPARK_DAEMON_MEMORY: 256m
      # A master that has forgotten the Connect server makes the workers drop its executors, for good.
      SPARK_MASTER_OPTS: >-
        -Dspark.deploy.recoveryMode=FILESYSTEM -Dspark.deploy.recoveryDirectory=/opt/spark/work-dir
        -Dspark.ui.killEnabled=false
    mem_limit: 512m
    healthcheck:
      <<: *patience
      test: [CMD, bash, -c, ': </dev/tcp/spark-master/7077']
  spark-worker1: { <<: *spark-worker, hostname: spark-worker1 }
  spark-worker2: { <<: *spark-worker, hostname: spark-worker2 }
  spark-worker3: { <<: *spark-worker, hostname: spark-worker3 }
  spark-connect:
    <<: *spark
    hostname: spark-connect
    command: >-
      /opt/spark/bin/spark-submit --master spark://spark-master:7077 --name gridlake
      --conf spark.driver.host=spark-connect
      --conf spark.executor.memory=768m
      --conf spark.sql.shuffle.partitions=3
      --conf spark.sql.catalogImplementation=in-memory
      --conf spark.locality.wait=0
      --conf spark.ui.killEnabled=false
      --class org.apache.spark.sql.connect.service.SparkConnectServer spark-internal
    environment:
      # The launcher takes the Connect server for a daemon, and ignores spark.driver.memory.
      SPARK_DAEMON_MEMORY: 1g
      HADOOP_USER_NAME: hadoop
    mem_limit: 1792m
    depends_on:
      spark-worker1: { condition: service_healthy }
      spark-worker2: { condition: service_healthy }
      spark-worker3: { condition: service_healthy }
    healthcheck:
      <<: *patience
      # With no executors it takes queries and never ends them. The driver is listed among them.
      test:
        - CMD
        - node
        - -e
        - >-
          const get = (path) => fetch('http://spark-connect:4040/api/v1/applications' + path).then((reply) => reply.json());
          require('net').connect(15002, 'spark-connect', () =>
          get('').then(([{ id }]) => get('/' + id + '/executors')).then(({ length }) => process.exit(length > 1 ? 0 : 1)));

  mongo:
    image: mongo:7.0.28
    hostname: mongo
    command: [mongod, --wiredTigerCacheSizeGB, '0.25']
    environment:
      MONGO_INITDB_ROOT_USERNAME: root
      # Only for an empty volume. After that, mongo-users renews it.
      MONGO_INITDB_ROOT_PASSWORD_FILE: /passwords/MONGO_ROOT_PASSWORD
    volumes: [mongo:/data/db, mongo-config:/data/configdb, *passwords]
    mem_limit: 768m
    restart: unless-stopped
    depends_on:
      passwords: { condition: service_completed_successfully }
    healthcheck:
      <<: *patience
      # By name, since the server that the image runs while it sets itself up listens on 127.0.0.1 only.
      test: [CMD, bash, -c, ': </dev/tcp/mongo/27017']
  mongo-users:
    <<: *gridlake
    command: [node, /app/dist/docker/mongo-users.js]
    environment:
      MONGO_ADDRESS: *mongo-address
    volumes: [passwords:/passwords]
    mem_limit: 256m
    depends_on:
      passwords: { condition: service_completed_successfully }
      mongo: { condition: service_healthy }
  mongo-express:
    image: mongo-express:1.0.2-20-alpine3.19
    # Another site can forge requests to this release (CVE-2023-52555), so its user must be unable to write.
    command:
      - sh
      - -aec
      - |
        ME_CONFIG_MONGODB_URL=$$(cat /passwords/reader-uri)
        ME_CONFIG_BASICAUTH_PASSWORD=$$(cat /passwords/MONGO_EXPRESS_PASSWORD)
        exec node app
    environment:
      ME_CONFIG_MONGODB_ENABLE_ADMIN: 'false'
      ME_CONFIG_OPTIONS_READONLY: 'true'
      ME_CONFIG_OPTIONS_NO_DELETE: 'true'
      ME_CONFIG_BASICAUTH: 'true'
      ME_CONFIG_BASICAUTH_USERNAME: admin
      MONGO_EXPRESS_PASSWORD: ${MONGO_EXPRESS_PASSWORD:-}
      MONGO_READER_PASSWORD: ${MONGO_READER_PASSWORD:-}
    volumes: [*passwords]
    mem_limit: 256m
    restart: unless-stopped
    ports: ['127.0.0.1:8081:8081']
    depends_on:
      mongo-users: { condition: service_completed_successfully }
    healthcheck:
      <<: *patience
      test: [CMD, bash, -c, ': </dev/tcp/127.0.0.1/8081']

  scheduler:
    <<: *gridlake
    command:
      - gridlake
      - schedule
      - --cron=${GRIDLAKE_CRON:-*/10 * * * *}
      - --inbox=/data
      - --inbox=webhdfs://namenode:9870/landing/parquet?user.name=hadoop
      - --skip-bad
      - --or-sample
    environment:
      <<: *gridlake-settings
      GRIDLAKE_FEEDS: ${GRIDLAKE_FEEDS:-}
      GRIDLAKE_MIRROR: ${GRIDLAKE_MIRROR:-}
      GRIDLAKE_MONGO_FILE: /passwords/writer-uri
      MONGO_WRITER_PASSWORD: ${MONGO_WRITER_PASSWORD:-}
    volumes: [./data:/data:ro, results:/var/lib/gridlake, *passwords]
    mem_limit: 1280m
    restart: unless-stopped
    stop_grace_period: 20s
    depends_on:
      datanode1: { condition: service_healthy }
      datanode2: { condition: service_healthy }
      datanode3: { condition: service_healthy }
      spark-connect: { condition: service_healthy }
      mongo-users: { condition: service_completed_successfully }
    healthcheck:
      <<: *patience
      test: [CMD, gridlake, schedule, --health]
  server:
    <<: *gridlake
    # Only this machine and the other services reach it, and it answers to no other name than theirs.
    command: [gridlake, serve, --host=0.0.0.0, --public, --allow-host=server]
    environment:
      <<: *gridlake-settings
      # It must answer while Spark is busy or down.
      GRIDLAKE_SPARK: ''
      GRIDLAKE_TOKEN: ${GRIDLAKE_TOKEN:-}
    mem_limit: 500m
    restart: unless-stopped
    ports: ['127.0.0.1:8420:8420']
    depends_on:
      namenode: { condition: service_healthy }
    healthcheck:
      <<: *patience
      test:
        [CMD, node, -e, 'fetch("http://127.0.0.1:8420/health").then(({ ok }) => process.exit(ok ? 0 : 1))']
  first-bench:
    <<: *gridlake
    command:
      [sh, -aec, 'GRIDLAKE_MONGO=$$(cat /passwords/writer-uri); exec node /app/dist/docker/first-bench.js']
    environment:
      <<: *gridlake-settings
      GRIDLAKE_BENCH_RUNS: ${GRIDLAKE_BENCH_RUNS:-3}
      MONGO_WRITER_PASSWORD: ${MONGO_WRITER_PASSWORD:-}
    volumes: [results:/var/lib/gridlake, *passwords]
    mem_limit: 1g
    restart: unless-stopped
    depends_on:
      scheduler: { condition: service_started }

  grafana:
    build: { context: docker, dockerfile: grafana.Dockerfile, target: grafana }
    # Grafana reads its admin's password only when it makes its database, so later starts reset it.
    entrypoint:
      - sh
      - -aec
      - |
        GF_SECURITY_ADMIN_PASSWORD=$$(cat /passwords/GRAFANA_ADMIN_PASSWORD)
        MONGO_READER_PASSWORD=$$(cat /passwords/MONGO_READER_PASSWORD)
        if [ -e "$$GF_PATHS_DATA/grafana.db" ]; then
          grafana cli --homepath "$$GF_PATHS_HOME" --config "$$GF_PATHS_CONFIG" \
            admin reset-admin-password --password-from-stdin < /passwords/GRAFANA_ADMIN_PASSWORD
        fi
        exec /run.sh
    environment:
      # A web page can point a name of its own at this machine. Any other name gets only a redirect to this one.
      GF_SERVER_DOMAIN: 127.0.0.1
      GF_SERVER_ENFORCE_DOMAIN: 'true'
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/yearly.json
      GRAFANA_ADMIN_PASSWORD: ${GRAFANA_ADMIN_PASSWORD:-}
      MONGO_READER_PASSWORD: ${MONGO_READER_PASSWORD:-}
    volumes:
      - *passwords
      - grafana:/var/lib/grafana
      - ./grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./grafana/provisioning/alerting:/etc/grafana/provisioning/alerting:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
    mem_limit: 512m
    restart: unless-stopped
    ports: ['127.0.0.1:3000:3000']
    depends_on:
      mongo-users: { condition: service_completed_successfully }
    healthcheck:
      <<: *patience
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:3000/api/health']

  nifi:
    profiles: [nifi]
    # The 2.x images lack the HDFS and Parquet processors.
    image: apache/nifi:1.28.1
    hostname: nifi
    # The image sets the login at each start.
    entrypoint:
      - sh
      - -aec
      - SINGLE_USER_CREDENTIALS_PASSWORD=$$(cat /passwords/NIFI_PASSWORD); exec ../scripts/start.sh
    environment:
      SINGLE_USER_CREDENTIALS_USERNAME: admin
      NIFI_PASSWORD: ${NIFI_PASSWORD:-}
      NIFI_WEB_PROXY_HOST: nifi:8443,localhost:8443,127.0.0.1:8443
      NIFI_JVM_HEAP_INIT: 512m
      NIFI_JVM_HEAP_MAX: 1g
      HADOOP_USER_NAME: hadoop
      GRIDLAKE_MIRROR: ${GRIDLAKE_MIRROR:-}
    volumes:
      - *passwords
      - ./data:/data:ro
      - ./docker/core-site.xml:/opt/gridlake/core-site.xml:ro
      - nifi-conf:/opt/nifi/nifi-current/conf
      - nifi-state:/opt/nifi/nifi-current/state
      - nifi-flowfiles:/opt/nifi/nifi-current/flowfile_repository
      - nifi-content:/opt/nifi/nifi-current/content_repository
      # The image declares these too. Without a name, each `down` would leave them behind for good.
      - nifi-database:/opt/nifi/nifi-current/database_repository
      - nifi-provenance:/opt/nifi/nifi-current/provenance_repository
      - nifi-logs:/opt/nifi/nifi-current/logs
    mem_limit: 2g
    restart: unless-stopped
    # NiFi gives itself 20 seconds to stop.
    stop_grace_period: 30s
    ports: ['127.0.0.1:8443:8443']
    depends_on:
      passwords: { condition: service_completed_successfully }
      datanode1: { condition: service_healthy }
      datanode2: { condition: service_healthy }
      datanode3: { condition: service_healthy }
    healthcheck:
      <<: *patience
      test: [CMD, bash, -c, ': </dev/tcp/nifi/8443']
  nifi-flow:
    <<: *gridlake
    profiles: [nifi]
    command:
      [sh, -aec, 'NIFI_PASSWORD=$$(cat /passwords/NIFI_PASSWORD); exec node /app/dist/nifi-flows/load.js']
    environment:
      NIFI_URL: https://nifi:8443
      NIFI_USERNAME: admin
    volumes: [*passwords]
    mem_limit: 256m
    depends_on:
      nifi: { condition: service_healthy }

volumes:
  passwords:
  namenode:
  datanode1:
  datanode2:
  datanode3:
  mongo:
  mongo-config:
  results:
  grafana:
  nifi-conf:
  nifi-state:
  nifi-flowfiles:
  nifi-content:
  nifi-database:
  nifi-provenance:
  nifi-logs:
