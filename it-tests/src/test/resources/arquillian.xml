<?xml version="1.0" encoding="UTF-8"?>
<!-- The harness's WildFly class sets these properties. -->
<arquillian xmlns="http://jboss.org/schema/arquillian">
  <container qualifier="wildfly" default="true">
    <configuration>
      <property name="jbossHome">${it.wildfly.home}</property>
      <property name="javaVmArguments">${it.wildfly.arguments}</property>
      <property name="managementPort">${it.wildfly.management}</property>
      <property name="startupTimeoutInSeconds">180</property>
      <property name="enableAssertions">false</property>
    </configuration>
  </container>
</arquillian>
