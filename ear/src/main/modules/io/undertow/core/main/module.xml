<?xml version="1.0" encoding="UTF-8"?>
<!-- Replaces WildFly's Undertow 2.3.23, whose parser allows request smuggling (CVE-2026-28367 to
     28369). Remove it, and io.undertow.servlet, with a WildFly whose Undertow is at least as new. -->
<module xmlns="urn:jboss:module:1.9" name="io.undertow.core">
  <resources>
    <resource-root path="undertow-core-${undertow.version}.jar"/>
  </resources>
  <dependencies>
    <module name="java.naming"/>
    <module name="java.security.jgss"/>
    <module name="java.sql"/>
    <module name="jdk.unsupported"/>
    <module name="org.jboss.logging"/>
    <module name="org.jboss.xnio"/>
    <module name="org.jboss.xnio.nio" services="import"/>
    <module name="org.wildfly.common"/>
    <module name="org.wildfly.openssl" optional="true"/>
    <module name="org.wildfly.security.elytron-web.undertow-server" services="import"/>
  </dependencies>
</module>
