<?xml version="1.0" encoding="UTF-8"?>
<web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0">
  <!-- WildFly's RESTEasy, without its subsystem, which would scan every WAR at each start. -->
  <servlet>
    <servlet-name>v1</servlet-name>
    <servlet-class>org.jboss.resteasy.plugins.server.servlet.HttpServlet30Dispatcher</servlet-class>
    <init-param>
      <param-name>jakarta.ws.rs.Application</param-name>
      <param-value>org.locsip.api.v1.ApiV1</param-value>
    </init-param>
    <init-param>
      <param-name>resteasy.servlet.mapping.prefix</param-name>
      <param-value>/v1</param-value>
    </init-param>
    <init-param>
      <param-name>resteasy.use.builtin.providers</param-name>
      <param-value>false</param-value>
    </init-param>
    <!-- The first two write without blocking. The last is for the answer to OPTIONS. -->
    <init-param>
      <param-name>resteasy.providers</param-name>
      <param-value>org.jboss.resteasy.plugins.providers.ByteArrayProvider,org.jboss.resteasy.plugins.providers.AsyncStreamingOutputProvider,org.jboss.resteasy.plugins.providers.StringTextStar</param-value>
    </init-param>
    <async-supported>true</async-supported>
  </servlet>
  <servlet-mapping>
    <servlet-name>v1</servlet-name>
    <url-pattern>/v1/*</url-pattern>
  </servlet-mapping>
</web-app>
