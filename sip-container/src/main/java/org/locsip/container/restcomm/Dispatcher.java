package org.locsip.container.restcomm;

import gov.nist.javax.sip.ListeningPointExt;
import java.lang.management.ManagementFactory;
import java.util.UUID;
import javax.servlet.ServletException;
import javax.servlet.sip.SipServlet;
import javax.servlet.sip.ar.spi.SipApplicationRouterProvider;
import javax.sip.ListeningPoint;
import javax.sip.RequestEvent;
import javax.sip.SipProvider;
import javax.sip.SipStack;
import javax.sip.Transaction;
import org.mobicents.servlet.sip.SipConnector;
import org.mobicents.servlet.sip.core.ExtendedListeningPoint;
import org.mobicents.servlet.sip.core.SipApplicationDispatcherImpl;
import org.mobicents.servlet.sip.message.TransactionApplicationData;
import org.mobicents.servlet.sip.startup.StaticServiceHolder;

/** Restcomm's dispatcher, set up in the one order that works. */
public final class Dispatcher {
  private final SipApplicationDispatcherImpl restcomm;
  private final Sessions sessions = new Sessions();

  @SuppressWarnings("StaticAssignmentInConstructor") // Restcomm finds its service nowhere else.
  public Dispatcher(SipStack stack, SipProvider provider) {
    // The dispatcher takes the first MBean server there is, so there must be one.
    ManagementFactory.getPlatformMBeanServer();
    // Its own search for a router uses a JDK class that no longer allows it.
    System.setProperty(SipApplicationRouterProvider.class.getName(), Router.class.getName());
    Service service = new Service(stack);
    StaticServiceHolder.sipStandardService = service;
    restcomm = new SipApplicationDispatcherImpl();
    service.setSipApplicationDispatcher(restcomm);
    restcomm.getSipFactory().initialize("gov.nist", false);
    restcomm.setSipService(service);
    restcomm.setSipStack(stack);
    restcomm.setDomain("locsip-" + UUID.randomUUID());
    restcomm.setGatherStatistics(false);
    restcomm.init();
    for (ListeningPoint point : provider.getListeningPoints()) {
      SipConnector connector = new SipConnector();
      connector.setIpAddress(point.getIPAddress());
      connector.setPort(point.getPort());
      connector.setTransport(point.getTransport());
      restcomm
          .getSipNetworkInterfaceManager()
          .addExtendedListeningPoint(
              new ExtendedListeningPoint(provider, (ListeningPointExt) point, connector));
    }
  }

  public void start(SipServlet servlet) throws ServletException {
    Application application = new Application(restcomm, sessions, new MainServlet(servlet));
    sessions.belongTo(application);
    restcomm.addSipApplication(Application.NAME, application);
    restcomm.start();
    restcomm.putInService();
  }

  public void dispatch(RequestEvent request) {
    restcomm.processRequest(request);
  }

  /** Lets go of the session of a transaction that ended without the servlet's answer. */
  public static void release(Transaction transaction) {
    if (transaction.getApplicationData() instanceof TransactionApplicationData data
        && data.getSipServletMessage() instanceof IncomingRequest request) {
      request.release();
    }
  }

  public int sessions() {
    return sessions.size();
  }

  /** Stops the stack too. */
  public void stop() {
    restcomm.stop();
  }
}
