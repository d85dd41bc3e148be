package org.locsip.container.restcomm;

import java.io.Serializable;
import java.util.List;
import java.util.Properties;
import javax.servlet.sip.SipServletRequest;
import javax.servlet.sip.ar.SipApplicationRouter;
import javax.servlet.sip.ar.SipApplicationRouterInfo;
import javax.servlet.sip.ar.SipApplicationRoutingDirective;
import javax.servlet.sip.ar.SipApplicationRoutingRegion;
import javax.servlet.sip.ar.SipRouteModifier;
import javax.servlet.sip.ar.SipTargetedRequestInfo;
import javax.servlet.sip.ar.spi.SipApplicationRouterProvider;

/** Routes every request to the one application, so the dispatcher never forwards one. */
public final class ApplicationRouter extends SipApplicationRouterProvider
    implements SipApplicationRouter {
  private static final SipApplicationRouterInfo THE_APPLICATION =
      new SipApplicationRouterInfo(
          RestcommApplication.NAME,
          SipApplicationRoutingRegion.TERMINATING_REGION,
          null,
          null,
          SipRouteModifier.NO_ROUTE,
          null);

  @Override
  public SipApplicationRouter getSipApplicationRouter() {
    return this;
  }

  @Override
  public SipApplicationRouterInfo getNextApplication(
      SipServletRequest request,
      SipApplicationRoutingRegion region,
      SipApplicationRoutingDirective directive,
      SipTargetedRequestInfo targeted,
      Serializable state) {
    return THE_APPLICATION;
  }

  @Override
  public void init() {}

  @Override
  public void init(Properties properties) {}

  @Override
  public void destroy() {}

  @Override
  public void applicationDeployed(List<String> names) {}

  @Override
  public void applicationUndeployed(List<String> names) {}
}
