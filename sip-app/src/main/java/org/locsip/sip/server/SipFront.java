package org.locsip.sip.server;

import java.io.IOException;
import java.net.InetSocketAddress;
import javax.servlet.ServletException;
import org.locsip.container.RequestSender;
import org.locsip.container.SipContainer;
import org.locsip.settings.Settings;
import org.locsip.sip.Events;
import org.locsip.sip.LocationServlet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The container and its servlet, as the settings place them in the network. */
final class SipFront implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SipFront.class);

  private final Settings settings;
  private final InetSocketAddress address;
  private final SipContainer container;

  SipFront(Settings settings) throws IOException {
    this.settings = settings;
    address = new InetSocketAddress(settings.get(Settings.BIND), settings.get(Settings.SIP_PORT));
    container = new SipContainer(address, settings.get(Settings.LIMIT_SIP_BODY));
  }

  RequestSender sender() {
    return container.sender();
  }

  void start(Events events) throws ServletException {
    container.start(new LocationServlet(settings.get(Settings.TRUSTED_PEERS), events));
    LOG.info("SIP on {} port {}, UDP and TCP", address.getHostString(), address.getPort());
  }

  @Override
  public void close() {
    container.close();
  }
}
