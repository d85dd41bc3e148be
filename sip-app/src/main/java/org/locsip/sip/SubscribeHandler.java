package org.locsip.sip;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.container.RequestContext;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.Notifier;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.SharedKey;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.rls.ListPolicy;
import org.locsip.notifier.rls.ListSubscription;
import org.locsip.notifier.rls.Lists;
import org.locsip.notifier.rls.Subject;
import org.locsip.policy.Watcher;
import org.locsip.settings.AddressBlocks;
import org.locsip.settings.Settings;
import org.locsip.sip.message.Dialogs;
import org.locsip.sip.message.GrantTags;
import org.locsip.sip.message.HeaderValue;
import org.locsip.sip.message.Responder;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

/** Hands a SUBSCRIBE for location to the notifier, or to the list server. */
public final class SubscribeHandler {
  private final Notifier notifier;
  private final Lists lists;
  private final BackEnds backEnds;
  private final SubjectResolver subjects;
  private final ListPolicy policy;
  private final SubscribeReader reader;
  private final SubscribeKeys keys;
  private final RemoteRegions regions;
  private final AddressBlocks trustedPeers;
  private final boolean requireFeatureTag;

  public SubscribeHandler(
      Settings settings,
      SafeXml xml,
      Notifier notifier,
      Lists lists,
      SubjectResolver subjects,
      RemoteRegions regions,
      SubscribeKeys keys) {
    this.notifier = notifier;
    this.lists = lists;
    this.subjects = subjects;
    backEnds = lists.backEnds();
    policy = lists.policy();
    reader = new SubscribeReader(settings, xml, keys);
    this.keys = keys;
    this.regions = regions;
    trustedPeers = settings.get(Settings.TRUSTED_PEERS);
    requireFeatureTag = settings.get(Settings.REQUIRE_FEATURE_TAG);
  }

  boolean servesLists() {
    return subjects.servesLists();
  }

  String bodyTypes() {
    return reader.bodyTypes();
  }

  void initial(
      SipServletRequest request, HeaderValue event, RequestOrigin origin, Responder responder)
      throws SipRefusal, IOException {
    SipHeaders headers = SipHeaders.of(request);
    if (requireFeatureTag) {
      headers.requireFeatureTag();
    }
    if (backEnds.isOurs(request.getCallId())) {
      throw new SipRefusal(482, "this server's own back-end subscription has come back to it");
    }
    Watcher watcher = keys.withDomain(headers.sender(policy.users()), origin);
    Dialog dialog =
        Dialogs.created(request, event)
            .serving(origin.peerDomain() == null ? Dialogs.servedUser(request) : null);
    boolean fromPeer =
        origin.peerDomain() != null || trustedPeers.contains(RequestContext.of(request).source());
    boolean takesGrantTags = GrantTags.areRequested(request, fromPeer);
    int hopsLeft = request.getMaxForwards() - 1;
    SubscribeReader.Parsed parsed = reader.read(request, event);
    keys.checkCertificateIsReadable(watcher, parsed.btid(), dialog.priority());
    CompletableFuture<Subject> found = subjects.of(request, origin, watcher, parsed.list());
    answerFailure(
        found.thenAcceptBoth(
            resolved(parsed, watcher, null),
            (subject, requested) -> {
              if (subject.isList()) {
                lists.subscribe(
                    dialog, subject, watcher, Math.max(0, hopsLeft), requested, asList(responder));
              } else if (policy.servesHere(subject.id())) {
                notifier.subscribe(
                    takesGrantTags ? dialog.takingGrantTags() : dialog,
                    subject.id(),
                    subject.uri(),
                    watcher,
                    requested,
                    responder);
              } else if (!mayRelay(subject.id(), origin)) {
                responder.refuse(RequestUri.notServed(subject.id(), policy));
              } else if (hopsLeft < 0) {
                responder.refuse(new SipRefusal(483, "Max-Forwards is used up"));
              } else {
                lists.subscribe(dialog, subject, watcher, hopsLeft, requested, responder);
              }
            }),
        responder);
  }

  /** A peer is never served from a third domain, so two servers cannot pass a request round. */
  private boolean mayRelay(UserId target, RequestOrigin origin) {
    return policy.locationServer() && origin.peerDomain() == null && policy.routeTo(target) != null;
  }

  void inDialog(SipServletRequest request, Responder responder) throws SipRefusal, IOException {
    DialogId id = Dialogs.id(request);
    Subscription single = notifier.find(id);
    ListSubscription list = lists.find(id);
    if (single != null) {
      RefreshRequest refresh = refresh(request, single.dialog());
      answerFailure(
          readRefresh(request, single.watcher(), single.parameters())
              .thenAccept(requested -> notifier.refresh(refresh, requested, responder)),
          responder);
    } else if (list != null) {
      RefreshRequest refresh = refresh(request, list.dialog());
      Consumer<Outcome> reply = list.subject().isList() ? asList(responder) : responder;
      answerFailure(
          readRefresh(request, list.watcher(), list.parameters())
              .thenAccept(requested -> lists.refresh(refresh, requested, reply)),
          responder);
    } else {
      responder.accept(notifier.absenceOf(id));
    }
  }

  private RefreshRequest refresh(SipServletRequest request, Dialog known) throws SipRefusal {
    EventPackages.checkIsSubscribe(request);
    SipHeaders headers = SipHeaders.of(request);
    return Dialogs.refresh(
        request, known, EventPackages.presence(headers), headers.sender(policy.users()));
  }

  private CompletableFuture<SubscribeRequest> readRefresh(
      SipServletRequest request, Watcher watcher, SubscriptionParameters earlier)
      throws SipRefusal, IOException {
    SubscribeReader.Parsed parsed =
        reader.read(request, EventPackages.presence(SipHeaders.of(request)));
    if (parsed.list() != null) {
      throw new SipRefusal(415, "a refresh cannot carry a list"); // RFC 5367 5.1
    }
    return resolved(parsed, watcher, earlier.key());
  }

  /** Fetches what the request only refers to: a terminal's key, and regions at URLs. */
  private CompletableFuture<SubscribeRequest> resolved(
      SubscribeReader.Parsed parsed, Watcher watcher, @Nullable SharedKey earlier) {
    return keys.resolve(parsed.requested(), watcher, parsed.btid(), earlier)
        .thenCompose(requested -> regions.resolve(requested, watcher));
  }

  /** RFC 4662 4.1: the answer says that the NOTIFYs will be a list's. */
  private static Consumer<Outcome> asList(Responder responder) {
    return outcome -> {
      if (outcome instanceof Outcome.Subscribed subscribed && !subscribed.suppressed()) {
        String expires = Long.toString(subscribed.expires().toSeconds());
        responder.ok(Map.of("Expires", expires, "Require", SubjectResolver.EVENT_LIST));
      } else {
        responder.accept(outcome);
      }
    };
  }

  private static void answerFailure(CompletableFuture<Void> work, Responder responder) {
    var unused =
        work.exceptionally(
            failure -> {
              if (failure.getCause() instanceof SipRefusal refusal) {
                responder.refuse(refusal);
              } else {
                responder.fail(failure);
              }
              return null;
            });
  }
}
