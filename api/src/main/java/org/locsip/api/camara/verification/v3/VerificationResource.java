package org.locsip.api.camara.verification.v3;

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
import org.locsip.api.camara.common.Areas;
import org.locsip.api.camara.common.CamaraRequests;
import org.locsip.api.camara.common.Device;
import org.locsip.api.camara.common.Located;
import org.locsip.api.camara.common.Members;
import org.locsip.api.camara.common.Token;
import org.locsip.api.http.Answers;
import org.locsip.api.http.Call;
import org.locsip.api.json.JsonValue;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.server.Server;

/** Whether a device is in a circle. It judges the watcher's view, so it reveals no more. */
@Path("location-verification/v3/verify")
public final class VerificationResource {
  private static final String API = "LOCATION_VERIFICATION";

  /** A smaller share of an area is a rounding error. */
  private static final double NEGLIGIBLE = 1e-9;

  private final Server server;
  private final CamaraRequests requests;

  public VerificationResource(Server server, CamaraRequests requests) {
    this.server = server;
    this.requests = requests;
  }

  @POST
  public void post(@Context HttpServletRequest request, @Suspended AsyncResponse response) {
    requests.serve(request, response, this::verify);
  }

  private CompletionStage<Response> verify(Call call, Token token) throws InvalidDocumentException {
    token.requireAny("location-verification:verify");
    JsonValue body = Members.body(call.body());
    Device device = Device.in(body);
    Shape.Circle circle = Areas.read(body.get("area"));
    Duration maxAge = Located.maxAge(body);
    UserId target = device.target(token, server);
    Region region = Areas.allowed(circle, server.settings(), API);
    return Located.ask(server, call, target, maxAge, List.of(), API)
        .thenApply(
            found -> {
              JsonObject json = verdict(region.share(found.shape()));
              json.addProperty("lastLocationTime", found.time().toString());
              device.addTo(json);
              return Answers.ok(json);
            });
  }

  /** For the share of the device's area that lies in the circle. */
  static JsonObject verdict(double share) {
    JsonObject json = new JsonObject();
    if (share > NEGLIGIBLE && share < 1 - NEGLIGIBLE) {
      json.addProperty("verificationResult", "PARTIAL");
      json.addProperty("matchRate", Math.max(1, Math.min(99, Math.round(100 * share))));
    } else {
      json.addProperty("verificationResult", share > NEGLIGIBLE ? "TRUE" : "FALSE");
    }
    return json;
  }
}
