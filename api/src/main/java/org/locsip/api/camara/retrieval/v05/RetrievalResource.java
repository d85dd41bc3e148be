package org.locsip.api.camara.retrieval.v05;

import com.google.gson.JsonObject;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.container.AsyncResponse;
import jakarta.ws.rs.container.Suspended;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.Response;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.api.camara.common.CamaraException;
import org.locsip.api.camara.common.CamaraRequests;
import org.locsip.api.camara.common.Device;
import org.locsip.api.camara.common.Located;
import org.locsip.api.camara.common.Members;
import org.locsip.api.camara.common.Token;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Call;
import org.locsip.api.json.JsonValue;
import org.locsip.location.Confidence;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.qos.MaxUncertainty;
import org.locsip.server.Server;

/** Where a device is. */
@Path("location-retrieval/v0.5/retrieve")
public final class RetrievalResource {
  private static final String API = "LOCATION_RETRIEVAL";

  private final Server server;
  private final CamaraRequests requests;

  public RetrievalResource(Server server, CamaraRequests requests) {
    this.server = server;
    this.requests = requests;
  }

  @POST
  public void post(@Context HttpServletRequest request, @Suspended AsyncResponse response) {
    requests.serve(request, response, this::retrieve);
  }

  private CompletionStage<Response> retrieve(Call call, Token token)
      throws InvalidDocumentException {
    token.requireAny("location-retrieval:read");
    JsonValue body = Members.body(call.body());
    Device device = Device.in(body);
    Duration maxAge = Located.maxAge(body);
    Long maxSurface = Members.optional(body, "maxSurface", it -> Members.integer(it, 1));
    List<MaxUncertainty> precision =
        maxSurface == null
            ? List.of()
            : List.of(
                new MaxUncertainty(
                    Confidence.DEFAULT.percent(), Math.sqrt(maxSurface / Math.PI), null));
    return Located.ask(server, call, device.target(token, server), maxAge, precision, API)
        .thenApply(found -> answer(found, device, maxSurface));
  }

  private static Response answer(Located found, Device device, @Nullable Long maxSurface) {
    RetrievedArea area = RetrievedArea.of(found.shape());
    if (maxSurface != null && area.squareMetres() > maxSurface) {
      throw new CamaraException(
          422, API + ".UNABLE_TO_FULFILL_MAX_SURFACE", "there is no area as small as maxSurface");
    }
    JsonObject json = new JsonObject();
    json.addProperty("lastLocationTime", found.time().toString());
    json.add("area", area.json());
    device.addTo(json);
    return Answers.ok(json);
  }
}
