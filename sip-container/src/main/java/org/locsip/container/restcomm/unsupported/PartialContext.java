package org.locsip.container.restcomm.unsupported;

import java.lang.reflect.Method;
import java.util.List;
import javax.servlet.sip.SipFactory;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.TimerService;
import org.mobicents.servlet.sip.annotation.ConcurrencyControlMode;
import org.mobicents.servlet.sip.core.MobicentsSipServlet;
import org.mobicents.servlet.sip.core.SipContext;
import org.mobicents.servlet.sip.core.SipListeners;
import org.mobicents.servlet.sip.core.descriptor.MobicentsSipServletMapping;
import org.mobicents.servlet.sip.core.security.MobicentsSipLoginConfig;
import org.mobicents.servlet.sip.core.security.SipDigestAuthenticator;
import org.mobicents.servlet.sip.core.session.MobicentsSipSessionsUtil;
import org.mobicents.servlet.sip.core.timers.ProxyTimerService;
import org.mobicents.servlet.sip.core.timers.SipApplicationSessionTimerService;
import org.mobicents.servlet.sip.ruby.SipRubyController;

/** Deployment descriptors, timers, security and replication. */
public abstract class PartialContext implements SipContext {

  @Override
  public void addSipApplicationListener(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void addSipServletMapping(MobicentsSipServletMapping mapping) {
    throw new UnsupportedOperationException();
  }

  @Override
  public String[] findSipApplicationListeners() {
    throw new UnsupportedOperationException();
  }

  @Override
  public MobicentsSipServlet findSipServletByClassName(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public List<MobicentsSipServletMapping> findSipServletMappings() {
    throw new UnsupportedOperationException();
  }

  @Override
  public MobicentsSipServletMapping findSipServletMappings(SipServletRequest request) {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getApplicationNameHashed() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getDescription() {
    throw new UnsupportedOperationException();
  }

  @Override
  public SipDigestAuthenticator getDigestAuthenticator() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getEngineName() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getLargeIcon() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getMainServlet() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getPath() {
    throw new UnsupportedOperationException();
  }

  @Override
  public int getProxyTimeout() {
    throw new UnsupportedOperationException();
  }

  @Override
  public ProxyTimerService getProxyTimerService() {
    throw new UnsupportedOperationException();
  }

  @Override
  public SipApplicationSessionTimerService getSipApplicationSessionTimerService() {
    throw new UnsupportedOperationException();
  }

  @Override
  public ClassLoader getSipContextClassLoader() {
    throw new UnsupportedOperationException();
  }

  @Override
  public SipFactory getSipFactoryFacade() {
    throw new UnsupportedOperationException();
  }

  @Override
  public MobicentsSipLoginConfig getSipLoginConfig() {
    throw new UnsupportedOperationException();
  }

  @Override
  public MobicentsSipSessionsUtil getSipSessionsUtil() {
    throw new UnsupportedOperationException();
  }

  @Override
  public String getSmallIcon() {
    throw new UnsupportedOperationException();
  }

  @Override
  public TimerService getTimerService() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean hasDistributableManager() {
    throw new UnsupportedOperationException();
  }

  @Override
  public boolean isStoppingGracefully() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void removeSipApplicationListener(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void removeSipServletMapping(MobicentsSipServletMapping mapping) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setApplicationName(String value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setConcurrencyControlMode(ConcurrencyControlMode mode) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setDescription(String value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setLargeIcon(String value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setListeners(SipListeners listeners) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setMainServlet(String value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setProxyTimeout(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setServletHandler(String value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSipApplicationKeyMethod(Method method) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSipApplicationSessionTimeout(int value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSipLoginConfig(MobicentsSipLoginConfig config) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSipRubyController(SipRubyController controller) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void setSmallIcon(String value) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void stopGracefully(long value) {
    throw new UnsupportedOperationException();
  }
}
