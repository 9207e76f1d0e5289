<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.deepsam</groupId>
    <artifactId>deepsam-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>deepsam-simulation</artifactId>
  <description>Shock paths, stepping, moments, designs and the Spark sweep.</description>

  <dependencies>
    <dependency>
      <groupId>org.deepsam</groupId>
      <artifactId>deepsam-data</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.deepsam</groupId>
      <artifactId>deepsam-language</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.deepsam</groupId>
      <artifactId>deepsam-solver</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-mllib_2.12</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.deepsam</groupId>
      <artifactId>deepsam-solver</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
