<?xml version="1.0" encoding="UTF-8"?>
<jboss-deployment-structure xmlns="urn:jboss:deployment-structure:1.3">
  <!-- Nothing here uses Bean Validation. Its CDI extension fails without its subsystem, as in our
       own configuration, and the subsystem of a standard WildFly fails without the extension. -->
  <deployment>
    <exclude-subsystems>
      <subsystem name="bean-validation"/>
      <!-- api.war starts RESTEasy itself. -->
      <subsystem name="jaxrs"/>
    </exclude-subsystems>
    <exclusions>
      <module name="org.hibernate.validator.cdi"/>
    </exclusions>
    <dependencies>
      <!-- For the metrics of garbage collection and of open files. -->
      <module name="jdk.management" export="true"/>
      <module name="jdk.net" export="true"/>
      <module name="jdk.unsupported" export="true"/>
    </dependencies>
  </deployment>
  <sub-deployment name="api.war">
    <exclusions>
      <module name="org.hibernate.validator.cdi"/>
    </exclusions>
    <dependencies>
      <module name="jakarta.ws.rs.api"/>
      <module name="org.jboss.resteasy.resteasy-core" services="import"/>
      <module name="org.jboss.resteasy.resteasy-core-spi"/>
    </dependencies>
  </sub-deployment>
  <sub-deployment name="console.war">
    <exclusions>
      <module name="org.hibernate.validator.cdi"/>
    </exclusions>
  </sub-deployment>
  <sub-deployment name="xdms.war">
    <exclusions>
      <module name="org.hibernate.validator.cdi"/>
    </exclusions>
  </sub-deployment>
</jboss-deployment-structure>
