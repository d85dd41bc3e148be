package org.locsip.api.camara;

import jakarta.enterprise.inject.spi.CDI;
import jakarta.ws.rs.core.Application;
import java.util.Set;
import org.locsip.api.camara.common.CamaraErrors;
import org.locsip.api.camara.common.CamaraRequests;
import org.locsip.api.camara.common.Correlator;
import org.locsip.api.camara.geofencing.v05.GeofencingResource;
import org.locsip.api.camara.retrieval.v05.RetrievalResource;
import org.locsip.api.camara.verification.v3.VerificationResource;
import org.locsip.api.http.Requests;
import org.locsip.server.Server;

/** Lists each version of each API. web.xml names this class. */
public final class CamaraApis extends Application {
  @Override
  @SuppressWarnings("deprecation") // Its successor, injection, needs WildFly's subsystem.
  public Set<Object> getSingletons() {
    Server server = CDI.current().select(Server.class).get();
    CamaraRequests requests =
        new CamaraRequests(server, CDI.current().select(Requests.class).get());
    return Set.of(
        new CamaraErrors(),
        new Correlator(),
        new RetrievalResource(server, requests),
        new VerificationResource(server, requests),
        new GeofencingResource(server, requests));
  }
}
