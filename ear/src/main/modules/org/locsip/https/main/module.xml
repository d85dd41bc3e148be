<?xml version="1.0" encoding="UTF-8"?>
<!-- The security provider that standalone.xml gives to Elytron. -->
<module xmlns="urn:jboss:module:1.9" name="org.locsip.https">
  <resources>
    <resource-root path="https-${project.version}.jar"/>
    <resource-root path="pem-${project.version}.jar"/>
  </resources>
  <dependencies>
    <module name="org.slf4j"/>
  </dependencies>
</module>
