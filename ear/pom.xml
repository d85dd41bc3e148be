<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.locsip</groupId>
    <artifactId>locsip</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>ear</artifactId>
  <packaging>ear</packaging>
  <description>The EAR, the server's configuration, and an unmodified WildFly to run them</description>

  <dependencies>
    <dependency>
      <groupId>org.locsip</groupId>
      <artifactId>sip-app</artifactId>
    </dependency>
    <dependency>
      <groupId>org.locsip</groupId>
      <artifactId>xdms</artifactId>
      <version>${project.version}</version>
      <type>war</type>
    </dependency>
    <dependency>
      <groupId>org.locsip</groupId>
      <artifactId>console</artifactId>
      <version>${project.version}</version>
      <type>war</type>
    </dependency>
    <!-- WildFly's own copy writes to the server's log. -->
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>locsip</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-ear-plugin</artifactId>
        <configuration>
          <version>10</version>
          <defaultLibBundleDir>lib</defaultLibBundleDir>
          <outputFileNameMapping>@{artifactId}@.@{extension}@</outputFileNameMapping>
          <initializeInOrder>true</initializeInOrder>
          <archive>
            <compress>false</compress>
          </archive>
          <modules>
            <webModule>
              <groupId>org.locsip</groupId>
              <artifactId>xdms</artifactId>
              <contextRoot>/xcap-root</contextRoot>
            </webModule>
            <webModule>
              <groupId>org.locsip</groupId>
              <artifactId>console</artifactId>
              <contextRoot>/</contextRoot>
            </webModule>
          </modules>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>wildfly</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>unpack</goal>
            </goals>
            <configuration>
              <artifactItems>
                <artifactItem>
                  <groupId>org.wildfly</groupId>
                  <artifactId>wildfly-dist</artifactId>
                  <version>${wildfly.version}</version>
                  <type>zip</type>
                  <outputDirectory>${project.build.directory}</outputDirectory>
                  <fileMappers>
                    <fileMapper implementation="org.codehaus.plexus.components.io.filemappers.RegExpFileMapper">
                      <pattern>^wildfly-[^/]+</pattern>
                      <replacement>wildfly</replacement>
                    </fileMapper>
                  </fileMappers>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
