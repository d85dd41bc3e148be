<?xml version="1.0" encoding="UTF-8"?>
<!-- Only what the EAR needs, and no management port. WildFly skips the "https" processing
     instructions; with LOCSIP_HTTPS_PORT set, the launcher puts their content in their place. -->
<server xmlns="urn:jboss:domain:community:20.0">
  <extensions>
    <extension module="org.jboss.as.ee"/>
    <extension module="org.jboss.as.logging"/>
    <extension module="org.jboss.as.naming"/>
    <extension module="org.jboss.as.weld"/>
    <?https <extension module="org.wildfly.extension.elytron"/> ?>
    <extension module="org.wildfly.extension.io"/>
    <extension module="org.wildfly.extension.microprofile.config-smallrye"/>
    <extension module="org.wildfly.extension.request-controller"/>
    <extension module="org.wildfly.extension.undertow"/>
  </extensions>
  <paths>
    <path name="locsip.ear.dir" path="${locsip.ear.folder}"/>
    <path name="locsip.log.dir" path="${locsip.data}/log"/>
  </paths>
  <profile>
    <subsystem xmlns="urn:jboss:domain:logging:8.0">
      <console-handler name="CONSOLE">
        <formatter>
          <named-formatter name="BRIEF"/>
        </formatter>
      </console-handler>
      <console-handler name="CONSOLE_ERRORS">
        <level name="ERROR"/>
        <formatter>
          <named-formatter name="BRIEF"/>
        </formatter>
      </console-handler>
      <size-rotating-file-handler name="FILE" autoflush="true">
        <formatter>
          <named-formatter name="FULL"/>
        </formatter>
        <file relative-to="locsip.log.dir" path="server.log"/>
        <rotate-size value="20m"/>
        <max-backup-index value="5"/>
      </size-rotating-file-handler>
      <!-- A file for each day, and none is deleted: how long to keep them is the operator's choice. -->
      <periodic-rotating-file-handler name="AUDIT" autoflush="true">
        <encoding value="UTF-8"/>
        <formatter>
          <named-formatter name="AUDIT"/>
        </formatter>
        <file relative-to="locsip.log.dir" path="audit.log"/>
        <suffix value=".yyyy-MM-dd"/>
      </periodic-rotating-file-handler>
      <logger category="org.locsip" use-parent-handlers="false">
        <level name="${locsip.log.level:INFO}"/>
        <handlers>
          <handler name="CONSOLE"/>
          <handler name="FILE"/>
        </handlers>
      </logger>
      <logger category="org.locsip.audit" use-parent-handlers="false">
        <level name="INFO"/>
        <handlers>
          <handler name="AUDIT"/>
        </handlers>
      </logger>
      <!-- Restcomm quotes whole messages in its errors, and a body holds coordinates. -->
      <logger category="org.mobicents">
        <level name="OFF"/>
      </logger>
      <!-- It warns, with a stack trace, of each malformed header. -->
      <logger category="org.jboss.resteasy">
        <level name="ERROR"/>
      </logger>
      <!-- The Diameter client logs what happens to its peers, in fewer words. -->
      <logger category="org.jdiameter">
        <level name="OFF"/>
      </logger>
      <!-- The store tells the operator what matters of these two. -->
      <logger category="org.infinispan" use-parent-handlers="false">
        <level name="INFO"/>
        <handlers>
          <handler name="FILE"/>
        </handlers>
      </logger>
      <logger category="org.jgroups" use-parent-handlers="false">
        <level name="INFO"/>
        <handlers>
          <handler name="FILE"/>
        </handlers>
      </logger>
      <!-- On a full disk, it names the user in a stack trace for each write. -->
      <logger category="org.infinispan.interceptors">
        <level name="OFF"/>
      </logger>
      <!-- It takes each closed connection for an error. -->
      <logger category="org.jgroups.protocols.TCP">
        <level name="OFF"/>
      </logger>
      <!-- The EAR excludes a subsystem that only a standard WildFly has. -->
      <logger category="org.jboss.as.server.deployment">
        <level name="INFO"/>
        <filter-spec value="not(match(&quot;WFLYSRV0273&quot;))"/>
      </logger>
      <!-- api.war names RESTEasy's servlet, in the WildFly that is shipped with it. -->
      <logger category="org.jboss.as.dependency.private">
        <level name="INFO"/>
        <filter-spec value="not(match(&quot;resteasy-core&quot;))"/>
      </logger>
      <root-logger>
        <level name="INFO"/>
        <handlers>
          <handler name="CONSOLE_ERRORS"/>
          <handler name="FILE"/>
        </handlers>
      </root-logger>
      <formatter name="BRIEF">
        <pattern-formatter pattern="%d{HH:mm:ss} %-5p %s%n"/>
      </formatter>
      <formatter name="FULL">
        <pattern-formatter pattern="%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5p [%c] (%t) %s%e%n"/>
      </formatter>
      <formatter name="AUDIT">
        <pattern-formatter pattern="%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %s%n"/>
      </formatter>
    </subsystem>
    <subsystem xmlns="urn:jboss:domain:ee:6.0"/>
    <?https
    <subsystem xmlns="urn:wildfly:elytron:community:18.0" register-jaspi-factory="false">
      <providers>
        <provider-loader name="pem-files" module="org.locsip.https" class-names="org.locsip.https.PemProvider"/>
      </providers>
      <tls>
        <!-- Elytron needs a key store and a password. This one stays empty: no copy of the key is made. -->
        <key-stores>
          <key-store name="empty">
            <credential-reference clear-text="unused"/>
            <implementation type="PKCS12"/>
          </key-store>
        </key-stores>
        <key-managers>
          <key-manager name="pem-files" providers="pem-files" algorithm="PEM" key-store="empty">
            <credential-reference clear-text="unused"/>
          </key-manager>
        </key-managers>
        <trust-managers>
          <trust-manager name="pem-files" providers="pem-files" algorithm="PEM" key-store="empty"/>
        </trust-managers>
        <!-- For TLS 1.2, only suites with forward secrecy and authenticated encryption. -->
        <server-ssl-contexts>
          <server-ssl-context name="https" key-manager="pem-files" protocols="TLSv1.3 TLSv1.2"
              trust-manager="pem-files" want-client-auth="${locsip.wildfly.client.auth:false}"
              cipher-suite-names="TLS_AES_128_GCM_SHA256:TLS_AES_256_GCM_SHA384:TLS_CHACHA20_POLY1305_SHA256"
              cipher-suite-filter="ECDHE-ECDSA-AES128-GCM-SHA256:ECDHE-ECDSA-AES256-GCM-SHA384:ECDHE-RSA-AES128-GCM-SHA256:ECDHE-RSA-AES256-GCM-SHA384"/>
        </server-ssl-contexts>
      </tls>
    </subsystem>
    ?>
    <subsystem xmlns="urn:jboss:domain:io:4.0" default-worker="default">
      <worker name="default"/>
    </subsystem>
    <subsystem xmlns="urn:wildfly:microprofile-config-smallrye:2.0"/>
    <subsystem xmlns="urn:jboss:domain:naming:2.0"/>
    <subsystem xmlns="urn:jboss:domain:request-controller:1.0"/>
    <subsystem xmlns="urn:jboss:domain:undertow:community:14.0">
      <byte-buffer-pool name="default"/>
      <buffer-cache name="default"/>
      <server name="default-server">
        <!-- XCAP clients send raw brackets and quotes. Allowing those also makes Undertow decode the
             request's URI in place, which spoils selectors and Digest, so each WAR decodes its own. -->
        <http-listener name="default" socket-binding="http" allow-unescaped-characters-in-url="true"
            decode-url="false" request-parse-timeout="30000"/>
        <?https
        <https-listener name="https" socket-binding="https" ssl-context="https"
            allow-unescaped-characters-in-url="true" decode-url="false" request-parse-timeout="30000"/>
        ?>
        <!-- With a management port, WildFly would take /console for its own. -->
        <host name="default-host" disable-console-redirect="true" default-response-code="503">
          <filter-ref name="locsip-api"/>
          <filter-ref name="locsip-camara"/>
        </host>
      </server>
      <servlet-container name="default"/>
      <filters>
        <!-- A WAR has one root, and api.war's is /api. These are its routes outside that. -->
        <expression-filter name="locsip-api" expression="path-prefix('/trackers', '/held') -> rewrite('/api%R')"/>
        <expression-filter name="locsip-camara"
            expression="path-prefix('/location-retrieval', '/location-verification', '/geofencing-subscriptions') -> rewrite('/api/camara%R')"/>
      </filters>
    </subsystem>
    <subsystem xmlns="urn:jboss:domain:weld:5.0"/>
  </profile>
  <interfaces>
    <interface name="http">
      <inet-address value="${locsip.http.bind}"/>
    </interface>
    <?https
    <interface name="https">
      <inet-address value="${locsip.bind}"/>
    </interface>
    ?>
  </interfaces>
  <socket-binding-group name="sockets" default-interface="http">
    <socket-binding name="http" port="${locsip.http.port}"/>
    <?https <socket-binding name="https" interface="https" port="${locsip.https.port}"/> ?>
  </socket-binding-group>
  <deployments>
    <deployment name="locsip.ear" runtime-name="locsip.ear">
      <fs-archive path="locsip.ear" relative-to="locsip.ear.dir"/>
    </deployment>
  </deployments>
</server>
