package org.locsip.container.restcomm;

import java.lang.management.ManagementFactory;
import java.util.UUID;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.ar.spi.SipApplicationRouterProvider;
import javax.sip.RequestEvent;
import javax.sip.SipProvider;
import javax.sip.message.Request;
import org.locsip.container.transaction.ServerTransaction;
import org.locsip.container.transport.RejectedMessageException;
import org.mobicents.servlet.sip.core.SipApplicationDispatcherImpl;
import org.mobicents.servlet.sip.startup.StaticServiceHolder;

/** Restcomm's dispatcher. Its set-up calls work only in this order. */
public final class RestcommDispatcher {
  private final SipApplicationDispatcherImpl restcomm;
  private final SipProvider provider = new Partial<>(NoProvider.class).create();
  private final Partial<DispatchedTransaction> transactions =
      new Partial<>(DispatchedTransaction.class);
  private final SessionManager sessions = new Partial<>(SessionManager.class).create();

  @SuppressWarnings("StaticAssignmentInConstructor") // Restcomm finds its service nowhere else.
  public RestcommDispatcher() {
    // The dispatcher takes the first MBean server there is, so there must be one.
    ManagementFactory.getPlatformMBeanServer();
    // Its own search for a router uses a JDK class that no longer allows it.
    System.setProperty(
        SipApplicationRouterProvider.class.getName(), ApplicationRouter.class.getName());
    RestcommService service = new Partial<>(RestcommService.class).create();
    StaticServiceHolder.sipStandardService = service;
    restcomm = new SipApplicationDispatcherImpl();
    service.setSipApplicationDispatcher(restcomm);
    restcomm.getSipFactory().initialize("gov.nist", false);
    restcomm.setSipService(service);
    restcomm.setDomain("locsip-" + UUID.randomUUID());
    restcomm.setGatherStatistics(false);
    restcomm.init();
  }

  public void start(SipServlet servlet) throws ServletException {
    RestcommApplication application =
        new Partial<>(RestcommApplication.class)
            .create(restcomm, sessions, new MainServlet(servlet));
    sessions.attachTo(application);
    restcomm.addSipApplication(RestcommApplication.NAME, application);
    restcomm.start();
    restcomm.putInService();
  }

  public void dispatch(ServerTransaction transaction) throws RejectedMessageException {
    Request request = RequestParser.parse(transaction);
    restcomm.processRequest(
        new RequestEvent(provider, transactions.create(transaction), null, request));
  }

  public void stop() {
    restcomm.stop();
  }

  /** With this provider, the dispatcher can send nothing itself. */
  abstract static class NoProvider implements SipProvider {}
}
