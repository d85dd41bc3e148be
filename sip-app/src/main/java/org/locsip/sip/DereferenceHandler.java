package org.locsip.sip;

import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.container.RequestContext;
import org.locsip.filters.FilterDocument;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.locationuri.LocationUris;
import org.locsip.notifier.model.Dereference;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.LocationUri;
import org.locsip.notifier.model.LocationUriMessage;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.Outcome.Refused;
import org.locsip.notifier.model.Requester;
import org.locsip.notifier.model.Shards;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.model.Subscription;
import org.locsip.policy.Watcher;
import org.locsip.settings.AddressBlocks;
import org.locsip.settings.Settings;
import org.locsip.settings.StoreSettings;
import org.locsip.sip.message.Dialogs;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/**
 * Serves a SUBSCRIBE to a location URI (RFC 6442 4.6). The URI is its sender's only credential, and
 * later the dialog's tag, which nobody can guess either. So it takes the place of {@link
 * TrustDomain}, and no identity in the request counts.
 */
public final class DereferenceHandler {
  private static final Pattern LOCATION_URI =
      Pattern.compile("(?i:sips?):" + LocationUris.SIP_PREFIX + "(" + LocationUris.TOKEN + ")@");

  /** By this, any node knows a refresh. No other tag of ours begins so. */
  private static final String TAG_PREFIX = "loc.";

  /** Stands for the URI in the stored dialog, which must not hold the token. */
  private static final String FROM = "<sip:anonymous@anonymous.invalid>;tag=";

  private static final Watcher NOBODY = new Watcher(Set.of(), true);

  private final LocationUris uris;
  private final Notifier notifier;
  private final SubscribeReader reader;
  private final InstantSource clock;
  private final AddressBlocks trustedPeers;
  private final boolean inCluster;

  public DereferenceHandler(
      Settings settings,
      SafeXml xml,
      LocationUris uris,
      Notifier notifier,
      SubscribeKeys keys,
      InstantSource clock) {
    this.uris = uris;
    this.notifier = notifier;
    this.clock = clock;
    reader = new SubscribeReader(settings, xml, keys);
    trustedPeers = settings.get(Settings.TRUSTED_PEERS);
    inCluster = settings.get(StoreSettings.CLUSTER_PORT).isPresent();
  }

  static boolean takes(SipServletRequest request, RequestContext context) {
    return request.getMethod().equals("SUBSCRIBE")
        && (request.isInitial()
            ? token(context) != null
            : ShardRouter.localTag(request).startsWith(TAG_PREFIX));
  }

  private static @Nullable String token(RequestContext context) {
    Matcher uri = LOCATION_URI.matcher(context.requestUri());
    return uri.lookingAt() ? uri.group(1) : null;
  }

  void serve(
      SipServletRequest request, RequestContext context, ShardRouter shards, Responder responder)
      throws SipRefusal, IOException {
    shards.checkReady();
    if (!request.isInitial()) {
      if (!shards.passesOn(request, context, false, "", responder)) {
        refresh(request, context, responder);
      }
      return;
    }
    var unused =
        uris.find(Objects.requireNonNull(token(context)), certificate(context) != null)
            .thenAccept(
                answer -> {
                  try {
                    resolved(answer, request, context, shards, responder);
                  } catch (SipRefusal refusal) {
                    responder.refuse(refusal);
                  } catch (IOException | RuntimeException fault) {
                    responder.fail(fault);
                  }
                });
  }

  private void resolved(
      Message answer,
      SipServletRequest request,
      RequestContext context,
      ShardRouter shards,
      Responder responder)
      throws SipRefusal, IOException {
    if (answer instanceof Refused refused) {
      responder.accept(refused);
      return;
    }
    LocationUri uri = ((LocationUriMessage.Found) answer).uri();
    if (uri == null) {
      throw unknown();
    }
    context.markAuthenticated();
    if (!shards.passesOn(request, context, Shards.of(uri.target()), TAG_PREFIX, responder)) {
      subscribe(uri, request, context, responder);
    }
  }

  private void subscribe(
      LocationUri uri, SipServletRequest request, RequestContext context, Responder responder)
      throws SipRefusal, IOException {
    String certificate = certificate(context);
    restrict(request, context);
    if (certificate != null) {
      context.rewrite("Priority", List.of("emergency"));
    }
    Dereference dereference =
        new Dereference(uri.requester(), uri.expires(), certificate != null, isTrusted(context));
    HeaderValue event = EventPackages.presence(SipHeaders.of(request));
    Dialog dialog = Dialogs.created(request, event);
    Requester sees = certificate == null ? uri.requester() : Requester.ofCertificate(certificate);
    notifier.subscribe(
        dialog.through(dereference, FROM + dialog.id().localTag()),
        uri.target(),
        uri.target().uri(),
        Watcher.of(sees.watcher()),
        read(request, event, dereference),
        outcome -> {
          if (outcome.equals(Refused.BLOCKED)) {
            responder.refuse(unknown());
          } else {
            responder.accept(outcome);
          }
        });
  }

  private void refresh(SipServletRequest request, RequestContext context, Responder responder)
      throws SipRefusal, IOException {
    DialogId id = Dialogs.id(request);
    Subscription known = notifier.find(id);
    Dereference dereference = known == null ? null : known.dialog().dereference();
    if (known == null || dereference == null || uris.hasEnded(dereference)) {
      responder.accept(notifier.absenceOf(id));
      return;
    }
    if (dereference.certified() && certificate(context) == null) {
      throw new SipRefusal(403, "this subscription needs an emergency client's certificate");
    }
    context.markAuthenticated();
    restrict(request, context);
    HeaderValue event = EventPackages.presence(SipHeaders.of(request));
    notifier.refresh(
        Dialogs.refresh(request, known.dialog(), event, NOBODY),
        read(request, event, dereference),
        responder);
  }

  /** An untrusted sender cannot aim the NOTIFYs at another host, or have somebody else charged. */
  private void restrict(SipServletRequest request, RequestContext context) throws SipRefusal {
    SipHeaders.of(request).requireKnownOptions("Require", List.of());
    if (!isTrusted(context)) {
      context.rewrite("Priority", List.of());
      context.rewrite("P-Charging-Vector", List.of());
      ReturnPath.toSource(request, context, inCluster);
    }
  }

  private SubscribeRequest read(SipServletRequest request, HeaderValue event, Dereference through)
      throws SipRefusal, IOException {
    SubscribeReader.Parsed parsed = reader.read(request, event);
    if (parsed.list() != null || parsed.btid() != null) {
      throw new SipRefusal(415, "a location URI takes only a filter and a QoS document");
    }
    SubscribeRequest asked = parsed.requested();
    long secondsLeft = Duration.between(clock.instant(), through.expires()).toSeconds();
    if (secondsLeft < asked.expires().toSeconds()) {
      asked = asked.lasting(Duration.ofSeconds(Math.max(0, secondsLeft)));
    }
    FilterDocument filter = asked.filter();
    try {
      return filter == null ? asked : asked.with(filter.forLocationUri());
    } catch (InvalidDocumentException e) {
      throw new SipRefusal(488, String.valueOf(e.getMessage()));
    }
  }

  private boolean isTrusted(RequestContext context) {
    return trustedPeers.contains(context.source());
  }

  private static @Nullable String certificate(RequestContext context) {
    return context.certifiedNames().emergencyClient();
  }

  /** The same for a URI that was guessed, has ended, or whose requester is blocked. */
  private static SipRefusal unknown() {
    return new SipRefusal(404, "no such location URI");
  }
}
