package org.locsip.api.held;

import jakarta.ws.rs.core.Response.Status;
import java.io.IOException;
import java.net.URI;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.locsip.api.http.Problem;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.XmlNode.Element;
import org.locsip.notifier.locationuri.LocationUris;
import org.locsip.notifier.model.LocationUri;
import org.locsip.notifier.model.LocationUriMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Requester;
import org.locsip.notifier.model.TargetMessage;
import org.locsip.notifier.model.TargetMessage.Locate.Emergency;
import org.locsip.policy.Watcher;
import org.locsip.server.Server;
import org.locsip.settings.HeldSettings;
import org.locsip.settings.Settings;

/**
 * Answers HELD requests from the engine. A result fails with a {@link HeldError}, or with a {@link
 * Problem} where HTTP itself refuses.
 *
 * @param workers where to go on after the engine's answer
 */
record HeldService(Server server, Executor workers) {
  /** A {@code locationResponse}. {@code url} is HELD's, as the requester has reached it. */
  CompletionStage<String> respond(Requester requester, LocationRequest request, URI url) {
    Device device = deviceIn(request, requester);
    UserId target = device == null ? requester.watcher() : device.target();
    boolean certified = requester.kind() == Requester.Kind.EMERGENCY;
    Emergency claimed =
        request.emergency() && requester.kind() == Requester.Kind.APPLICATION
            ? Emergency.CLAIMED
            : null;
    LocationUris.Draft draft =
        request.wantsUri()
            ? server
                .locationUris()
                .draft(requester, target, server.settings().get(HeldSettings.URI_LIFETIME))
            : null;
    String rest = (device == null ? "" : HeldXml.echo(device)) + routeFor(request);
    return locate(target, requester, request, certified ? Emergency.CERTIFIED : claimed)
        .thenComposeAsync(
            answer -> {
              if (!isUsable(requester, Instant.MAX, certified)) {
                throw new Problem(Status.UNAUTHORIZED, "the login has been revoked");
              }
              String presence = presence(request, answer);
              CompletionStage<String> uris =
                  draft == null
                      ? CompletableFuture.completedFuture("")
                      : issue(draft, url, request.exact() || presence.isEmpty());
              return uris.thenApply(set -> HeldXml.response(set, presence, rest));
            },
            workers);
  }

  /** What a token stands for. {@code certificate} is null without an emergency client's. */
  CompletionStage<LocationUri> resolve(String token, @Nullable Requester certificate) {
    if (!token.matches(LocationUris.TOKEN)) {
      throw unknownUri();
    }
    return server
        .locationUris()
        .find(token, certificate != null)
        .thenApplyAsync(
            answer -> {
              if (answer instanceof Refused refusal) {
                throw HeldError.of(refusal);
              }
              return Optional.ofNullable(((LocationUriMessage.Found) answer).uri())
                  .orElseThrow(HeldService::unknownUri);
            },
            workers);
  }

  /** The {@code presence} element that the URI's holder may see now. */
  CompletionStage<String> dereference(
      LocationUri uri, @Nullable Requester certificate, LocationRequest request) {
    boolean certified = certificate != null;
    Requester sees = certificate == null ? uri.requester() : certificate;
    return locate(uri.target(), sees, request, certified ? Emergency.CERTIFIED : null)
        .thenApplyAsync(
            answer -> {
              if (answer.equals(Refused.BLOCKED)
                  || !isUsable(uri.requester(), uri.expires(), certified)) {
                throw unknownUri();
              }
              return presence(request, answer);
            },
            workers);
  }

  /** Null for a subscriber who names no device, and so means itself. */
  private @Nullable Device deviceIn(LocationRequest request, Requester requester) {
    boolean isAccount = requester.kind() == Requester.Kind.ACCOUNT;
    Element named = request.device();
    if (named == null) {
      if (isAccount) {
        return null;
      }
      throw Device.missing();
    }
    Device device = Device.read(named, server.settings().users());
    if (isAccount && !device.target().equals(requester.watcher())) {
      throw new HeldError(HeldError.Code.BAD_IDENTIFIER, "an account may ask only for itself");
    }
    return device;
  }

  private CompletionStage<Message> locate(
      UserId target, Requester sees, LocationRequest request, @Nullable Emergency emergency) {
    return server.locate(
        "HELD",
        new TargetMessage.Locate(target, Watcher.of(sees.watcher()), request.qos(), emergency));
  }

  /** Empty if a reference is all that will be sent. */
  private static String presence(LocationRequest request, Message answer) {
    if (answer instanceof Refused refusal) {
      throw HeldError.of(refusal);
    }
    Fix fix = request.select(((TargetMessage.Location) answer).fix());
    return fix == null ? "" : HeldXml.presence(fix, request.first(), Instant.now());
  }

  /** Unless it is {@code needed}, a URI that cannot be issued is left out. */
  private CompletionStage<String> issue(LocationUris.Draft draft, URI url, boolean needed) {
    Settings settings = server.settings();
    boolean isAccount = draft.uri().requester().kind() == Requester.Kind.ACCOUNT;
    int limit =
        settings.get(isAccount ? HeldSettings.LIMIT_USER_URIS : HeldSettings.LIMIT_APP_URIS);
    return server
        .locationUris()
        .add(draft, limit)
        .thenApplyAsync(
            answer -> {
              if (!(answer instanceof Refused refusal)) {
                return HeldXml.uriSet(
                    UriForms.of(draft.token(), url, settings), draft.uri().expires());
              } else if (needed) {
                throw HeldError.of(refusal);
              }
              return "";
            },
            workers);
  }

  /** Without a route to give, the request for one is ignored, as RFC 7840 4 allows. */
  private String routeFor(LocationRequest request) {
    return server
        .settings()
        .get(HeldSettings.DEFAULT_ROUTE)
        .filter(route -> request.wantsRoute())
        .map(HeldXml::defaultRoute)
        .orElse("");
  }

  /** Asked after the wait for a location, during which either may have ended. */
  private boolean isUsable(Requester requester, Instant expires, boolean certified) {
    try {
      return server.locationUris().holds(requester, expires, certified);
    } catch (IOException e) {
      throw Problem.of(e);
    }
  }

  /** The same for a URI that was guessed, has ended, or whose requester is blocked. */
  private static Problem unknownUri() {
    return new Problem(Status.NOT_FOUND, "no such location URI");
  }
}
