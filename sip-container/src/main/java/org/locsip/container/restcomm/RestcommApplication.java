package org.locsip.container.restcomm;

import java.lang.reflect.Method;
import java.util.Map;
import javax.servlet.ServletContext;
import org.jspecify.annotations.Nullable;
import org.mobicents.servlet.sip.annotation.ConcurrencyControlMode;
import org.mobicents.servlet.sip.core.MobicentsSipServlet;
import org.mobicents.servlet.sip.core.SipApplicationDispatcher;
import org.mobicents.servlet.sip.core.SipContext;
import org.mobicents.servlet.sip.core.SipContextEvent;
import org.mobicents.servlet.sip.core.SipListeners;
import org.mobicents.servlet.sip.core.SipManager;
import org.mobicents.servlet.sip.core.message.MobicentsSipServletRequest;
import org.mobicents.servlet.sip.core.message.MobicentsSipServletResponse;
import org.mobicents.servlet.sip.core.session.MobicentsSipApplicationSession;
import org.mobicents.servlet.sip.core.session.MobicentsSipSession;
import org.mobicents.servlet.sip.core.session.SipListenersHolder;
import org.mobicents.servlet.sip.ruby.SipRubyController;

/**
 * The one SIP application: a main servlet, with no listeners, timers, locks or container security.
 */
abstract class RestcommApplication implements SipContext {
  static final String NAME = "locsip";

  private final SipApplicationDispatcher dispatcher;
  private final SessionManager sessions;
  private final MainServlet servlet;
  private final SipListeners noListeners =
      new SipListenersHolder(this) {
        @Override
        public boolean loadListeners(String[] names, ClassLoader loader) {
          return true;
        }
      };

  RestcommApplication(
      SipApplicationDispatcher dispatcher, SessionManager sessions, MainServlet servlet) {
    this.dispatcher = dispatcher;
    this.sessions = sessions;
    this.servlet = servlet;
  }

  @Override
  public String getApplicationName() {
    return NAME;
  }

  @Override
  public SipApplicationDispatcher getSipApplicationDispatcher() {
    return dispatcher;
  }

  @Override
  public SipManager getSipManager() {
    return sessions;
  }

  @Override
  public ServletContext getServletContext() {
    return servlet.getServletContext();
  }

  @Override
  public boolean isMainServlet() {
    return true;
  }

  @Override
  public String getServletHandler() {
    return servlet.getName();
  }

  @Override
  public MobicentsSipServlet findSipServletByName(String name) {
    return servlet;
  }

  @Override
  public Map<String, MobicentsSipServlet> getChildrenMap() {
    return Map.of(servlet.getName(), servlet);
  }

  @Override
  public SipListeners getListeners() {
    return noListeners;
  }

  @Override
  public boolean notifySipContextListeners(SipContextEvent event) {
    return true;
  }

  /** No timer: a SIP session goes with its request. */
  @Override
  public int getSipApplicationSessionTimeout() {
    return 0;
  }

  @Override
  public @Nullable Method getSipApplicationKeyMethod() {
    return null;
  }

  @Override
  public @Nullable SipRubyController getSipRubyController() {
    return null;
  }

  @Override
  public ConcurrencyControlMode getConcurrencyControlMode() {
    return ConcurrencyControlMode.None;
  }

  @Override
  public boolean isPackageProtectionEnabled() {
    return false;
  }

  /** The dispatcher's last call before the servlet. Admission itself is the servlet's work. */
  @Override
  public boolean authorize(MobicentsSipServletRequest request) {
    ((IncomingRequest) request).markDispatched();
    return true;
  }

  @Override
  public void enterSipApp(
      MobicentsSipApplicationSession application,
      MobicentsSipSession session,
      boolean checkThread,
      boolean managed) {}

  @Override
  public void exitSipApp(MobicentsSipApplicationSession application, MobicentsSipSession session) {}

  @Override
  public boolean enterSipAppHa(boolean startCacheActivity) {
    return false;
  }

  @Override
  public void exitSipAppHa(
      MobicentsSipServletRequest request, MobicentsSipServletResponse response, boolean batch) {}

  @Override
  public void enterSipContext() {}

  @Override
  public void exitSipContext(ClassLoader previous) {}
}
