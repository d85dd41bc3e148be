<?xml version="1.0" encoding="UTF-8"?>
<!-- Kept at the version of io.undertow.core. -->
<module xmlns="urn:jboss:module:1.9" name="io.undertow.servlet">
  <resources>
    <resource-root path="undertow-servlet-${undertow.version}.jar"/>
  </resources>
  <dependencies>
    <module name="io.undertow.core"/>
    <module name="jakarta.annotation.api"/>
    <module name="jakarta.servlet.api"/>
    <module name="jakarta.servlet.jsp.api"/>
    <module name="jakarta.servlet.jstl.api"/>
    <module name="jdk.unsupported"/>
    <module name="org.jboss.logging"/>
    <module name="org.jboss.xnio"/>
  </dependencies>
</module>
