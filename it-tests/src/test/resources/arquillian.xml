<?xml version="1.0" encoding="UTF-8"?>
<!-- The harness's WildFly class sets these properties. -->
<arquillian xmlns="http://jboss.org/schema/arquillian">
  <container qualifier="wildfly" default="true">
    <configuration>
      <property name="jbossHome">${it.wildfly.home}</property>
      <property name="allowConnectingToRunningServer">true</property>
      <property name="managementPort">${it.wildfly.management}</property>
    </configuration>
  </container>
</arquillian>
