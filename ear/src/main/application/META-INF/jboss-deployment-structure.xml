<?xml version="1.0" encoding="UTF-8"?>
<jboss-deployment-structure xmlns="urn:jboss:deployment-structure:1.3">
  <deployment>
    <dependencies>
      <module name="jakarta.xml.bind.api" export="true"/>
      <module name="org.glassfish.jaxb" services="export" export="true"/>
      <module name="jdk.net" export="true"/>
      <module name="jdk.unsupported" export="true"/>
    </dependencies>
  </deployment>
</jboss-deployment-structure>
