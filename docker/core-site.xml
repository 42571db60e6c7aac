<?xml version="1.0"?>
<!-- Tells NiFi where HDFS is. -->
<configuration>
  <property>
    <name>fs.defaultFS</name>
    <value>hdfs://namenode:8020</value>
  </property>
</configuration>
