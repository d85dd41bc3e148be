package org.locsip.api.v1;

import jakarta.enterprise.inject.spi.CDI;
import jakarta.ws.rs.core.Application;
import java.util.Set;
import org.locsip.api.http.Requests;
import org.locsip.server.Server;

/** Lists the resources. web.xml names this class. */
public final class ApiV1 extends Application {
  @Override
  @SuppressWarnings("deprecation") // Its successor, injection, needs WildFly's subsystem.
  public Set<Object> getSingletons() {
    Server server = CDI.current().select(Server.class).get();
    Requests requests = CDI.current().select(Requests.class).get();
    return Set.of(
        new LiteralSemicolons(),
        new RoutingErrors(),
        new DescriptionResource(),
        new FencesResource(server, requests),
        new SubscriptionsResource(server, requests),
        new EventsResource(server, requests),
        new SearchResource(server, requests),
        new LocationsResource(server, requests),
        new FixesResource(server, requests),
        new TrackersResource(server, requests));
  }
}
