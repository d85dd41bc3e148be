package org.locsip.api.held;

import jakarta.enterprise.inject.spi.CDI;
import jakarta.ws.rs.core.Application;
import java.util.Set;
import org.locsip.api.http.Requests;
import org.locsip.api.v1.RoutingErrors;
import org.locsip.server.Server;

/** Lists the resources. web.xml names this class. */
public final class HeldApplication extends Application {
  @Override
  @SuppressWarnings("deprecation") // Its successor, injection, needs WildFly's subsystem.
  public Set<Object> getSingletons() {
    Server server = CDI.current().select(Server.class).get();
    Requests requests = CDI.current().select(Requests.class).get();
    return Set.of(new RoutingErrors(), new HeldResource(server, requests));
  }
}
