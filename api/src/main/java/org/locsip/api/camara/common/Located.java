package org.locsip.api.camara.common;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;
import org.locsip.api.http.Call;
import org.locsip.api.json.JsonValue;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.geodesy.Uncertainty;
import org.locsip.location.identity.UserId;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.policy.Watcher;
import org.locsip.qos.MaxUncertainty;
import org.locsip.qos.Qos;
import org.locsip.server.Server;

/** Where a device is, as the application may see it. */
public record Located(Instant time, Shape shape) {
  private static final Duration ANY_AGE = Duration.ofDays(100 * 365);

  /** Null if the request has none. */
  public static @Nullable Duration maxAge(JsonValue request) throws InvalidDocumentException {
    return Members.optional(
        request,
        "maxAge",
        it -> Duration.ofSeconds(Math.min(ANY_AGE.toSeconds(), Members.integer(it, 0))));
  }

  /**
   * Asks the engine, which asks a positioning system if the fix that it has falls short. It fails
   * with a {@link CamaraException} whose code begins with the name of the API.
   *
   * @param precision is asked for, and left for the caller to check
   */
  public static CompletionStage<Located> ask(
      Server server,
      Call call,
      UserId target,
      @Nullable Duration maxAge,
      List<MaxUncertainty> precision,
      String api) {
    Instant asked = Instant.now();
    TargetMessage.Locate locate =
        new TargetMessage.Locate(
            target, Watcher.of(call.application().watcher()), qos(maxAge, precision));
    return call.expect(
            TargetMessage.Location.class,
            server
                .locate("CAMARA", locate)
                .thenApply(
                    answer -> {
                      if (Refused.BLOCKED.equals(answer)) {
                        throw CamaraException.unknownDevice();
                      }
                      return answer;
                    }))
        .thenApply(found -> of(found.fix(), maxAge, asked, api));
  }

  static Located of(@Nullable Fix fix, @Nullable Duration maxAge, Instant asked, String api) {
    Shape shape = fix == null ? null : fix.shape();
    if (fix == null || shape == null || !qos(maxAge, List.of()).drivesFilter(fix, asked, asked)) {
      throw maxAge == null
          ? new CamaraException(422, api + ".UNABLE_TO_LOCATE", "the device cannot be located")
          : new CamaraException(
              422, api + ".UNABLE_TO_FULFILL_MAX_AGE", "there is no location as recent as maxAge");
    }
    // CAMARA has no confidence, so a shape of a low one would claim too much.
    Confidence stated = fix.confidence();
    double usual = Confidence.DEFAULT.percent();
    return new Located(
        fix.timestamp(),
        stated == null || stated.percent() >= usual
            ? shape
            : Uncertainty.scale(shape, stated, usual).orElse(shape));
  }

  private static Qos qos(@Nullable Duration maxAge, List<MaxUncertainty> precision) {
    return new Qos(
        Qos.QosClass.BEST_EFFORT, Set.of(LocationType.GEODETIC), precision, maxAge, null, Set.of());
  }
}
