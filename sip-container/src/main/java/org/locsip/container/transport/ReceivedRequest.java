package org.locsip.container.transport;

import gov.nist.javax.sip.message.SIPRequest;
import java.util.ArrayList;
import java.util.List;

/**
 * A request whose Route values are kept aside, as text. The dispatcher would look their hosts up on
 * the reading thread, and obey its private parameters in them. And an S-CSCF needs its own back
 * exactly as it wrote it.
 */
public final class ReceivedRequest extends SIPRequest {
  private static final long serialVersionUID = 1L;

  private final transient List<String> routes = new ArrayList<>();

  public List<String> routes() {
    return List.copyOf(routes);
  }

  void addRoute(String route) {
    routes.add(route);
  }
}
