package org.locsip.container.restcomm;

import java.lang.management.ManagementFactory;
import java.util.UUID;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.ar.spi.SipApplicationRouterProvider;
import javax.sip.RequestEvent;
import javax.sip.SipProvider;
import javax.sip.message.Request;
import org.locsip.container.restcomm.unsupported.NoProvider;
import org.locsip.container.transaction.ServerTransaction;
import org.locsip.container.transport.RejectedMessageException;
import org.mobicents.servlet.sip.core.SipApplicationDispatcherImpl;
import org.mobicents.servlet.sip.startup.StaticServiceHolder;

/** Restcomm's dispatcher, set up in the one order that works. */
public final class Dispatcher {
  private final SipApplicationDispatcherImpl restcomm;
  private final SipProvider provider = NoProvider.create();
  private final Sessions sessions = new Sessions();

  @SuppressWarnings("StaticAssignmentInConstructor") // Restcomm finds its service nowhere else.
  public Dispatcher() {
    // The dispatcher takes the first MBean server there is, so there must be one.
    ManagementFactory.getPlatformMBeanServer();
    // Its own search for a router uses a JDK class that no longer allows it.
    System.setProperty(SipApplicationRouterProvider.class.getName(), Router.class.getName());
    Service service = new Service();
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
    Application application = new Application(restcomm, sessions, new MainServlet(servlet));
    sessions.belongTo(application);
    restcomm.addSipApplication(Application.NAME, application);
    restcomm.start();
    restcomm.putInService();
  }

  public void dispatch(ServerTransaction transaction) throws RejectedMessageException {
    Request request = Requests.parse(transaction);
    restcomm.processRequest(
        new RequestEvent(provider, new DispatchedTransaction(transaction), null, request));
  }

  public void stop() {
    restcomm.stop();
  }
}
