package org.locsip.container.restcomm;

import java.util.Collections;
import java.util.Enumeration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.servlet.Servlet;
import javax.servlet.ServletConfig;
import javax.servlet.ServletContext;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.core.MobicentsSipServlet;

/** Holds the application's one servlet instance, which serves every request. */
final class MainServlet implements MobicentsSipServlet, ServletConfig {
  private final SipServlet servlet;
  private final ServletContext context = new Partial<>(AttributesOnly.class).create();

  MainServlet(SipServlet servlet) throws ServletException {
    this.servlet = servlet;
    servlet.init(this);
  }

  @Override
  public String getName() {
    return servlet.getClass().getName();
  }

  @Override
  public Servlet allocate() {
    return servlet;
  }

  @Override
  public void deallocate(Servlet allocated) {}

  @Override
  public int getLoadOnStartup() {
    return 0;
  }

  @Override
  public boolean isUnavailable() {
    return false;
  }

  @Override
  public String getServletName() {
    return getName();
  }

  @Override
  public ServletContext getServletContext() {
    return context;
  }

  @Override
  public @Nullable String getInitParameter(String name) {
    return null;
  }

  @Override
  public Enumeration<String> getInitParameterNames() {
    return Collections.emptyEnumeration();
  }

  /** A servlet context with no web application behind it. */
  abstract static class AttributesOnly implements ServletContext {
    private final Map<String, Object> attributes = new ConcurrentHashMap<>();

    @Override
    public @Nullable Object getAttribute(String name) {
      return attributes.get(name);
    }

    @Override
    public void setAttribute(String name, Object value) {
      attributes.put(name, value);
    }
  }
}
