<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.locsip</groupId>
    <artifactId>locsip</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>console</artifactId>
  <packaging>war</packaging>
  <description>The operator's console and its API, the subscriber's page, health and metrics</description>

  <dependencies>
    <!-- With all that it brings: settings, enablers, xcap-client, gson, Micrometer. They are in the EAR's lib. -->
    <dependency>
      <groupId>org.locsip</groupId>
      <artifactId>server</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>jakarta.servlet</groupId>
      <artifactId>jakarta.servlet-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>jakarta.enterprise</groupId>
      <artifactId>jakarta.enterprise.cdi-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.eclipse.microprofile.config</groupId>
      <artifactId>microprofile-config-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>com.google.zxing</groupId>
      <artifactId>core</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.webjars.npm</groupId>
      <artifactId>leaflet</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>io.smallrye.config</groupId>
      <artifactId>smallrye-config</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- Leaflet goes under /console/ like the rest, so that a proxy has one path to pass on. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>leaflet</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>unpack-dependencies</goal>
            </goals>
            <configuration>
              <includeArtifactIds>leaflet</includeArtifactIds>
              <includes>**/dist/leaflet.js,**/dist/leaflet.css,**/LICENSE</includes>
              <outputDirectory>${project.build.directory}/leaflet</outputDirectory>
              <markersDirectory>${project.build.directory}/leaflet-markers</markersDirectory>
              <fileMappers>
                <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.FlattenFileMapper"/>
              </fileMappers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-war-plugin</artifactId>
        <configuration>
          <webResources>
            <resource>
              <directory>${project.build.directory}/leaflet</directory>
              <targetPath>console/leaflet</targetPath>
            </resource>
            <!-- The same goes for /me/, which a proxy may pass on without the console. -->
            <resource>
              <directory>${project.build.directory}/leaflet</directory>
              <targetPath>me/console/leaflet</targetPath>
            </resource>
            <resource>
              <directory>src/main/webapp/console</directory>
              <excludes>
                <exclude>index.html</exclude>
              </excludes>
              <targetPath>me/console</targetPath>
            </resource>
          </webResources>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
