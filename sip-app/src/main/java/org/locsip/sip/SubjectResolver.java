package org.locsip.sip;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import javax.servlet.sip.SipServletRequest;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.MalformedXmlException;
import org.locsip.notifier.enabler.RuleSource;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.rls.FlattenedList;
import org.locsip.notifier.rls.ListFetcher;
import org.locsip.notifier.rls.ListPolicy;
import org.locsip.notifier.rls.Subject;
import org.locsip.policy.Watcher;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;
import org.locsip.xcap.FlatList;
import org.locsip.xcap.ListClient;
import org.locsip.xcap.ServiceKey;
import org.locsip.xcap.ServiceLookup;

/** Finds out what an initial SUBSCRIBE is to: a list in its body, a stored list, or one Target. */
public record SubjectResolver(
    ListClient client,
    RuleSource rules,
    ListPolicy policy,
    boolean servesLists,
    boolean builtInXdms)
    implements ListFetcher {
  static final String CONTAINED = "recipient-list-subscribe";
  static final String EVENT_LIST = "eventlist";

  /** Fails with a {@link SipRefusal}, at once or later. */
  CompletableFuture<Subject> of(
      SipServletRequest request, RequestOrigin origin, Watcher watcher, @Nullable Part list)
      throws SipRefusal {
    SipHeaders headers = SipHeaders.of(request);
    String uri = request.getRequestURI().toString();
    boolean supported =
        headers.all("Supported").contains(EVENT_LIST)
            || headers.all("Require").contains(EVENT_LIST);
    if (headers.all("Require").contains(CONTAINED)) {
      return contained(uri, origin, watcher, supported, list);
    }
    if (list != null) {
      throw new SipRefusal(
          421, "a list in the body needs Require: " + CONTAINED, Map.of("Require", CONTAINED));
    }
    UserId id = RequestUri.user(request, policy.users());
    Subject single =
        new Subject(
            uri,
            id,
            new FlattenedList(null, List.of(new FlattenedList.Member(uri, id, null))),
            null,
            false);
    if (!servesLists || origin.peerDomain() != null || !(builtInXdms || supported)) {
      return CompletableFuture.completedFuture(single);
    }
    return client
        .service(uri, watcher.identities())
        .thenCompose(service -> unlessATarget(service, uri, id))
        .handle(
            (service, failure) -> {
              // Whoever cannot take a list means a Target, and an emergency must not wait for
              // lists.
              if (service == null && supported) {
                throw unreadable(failure, 503, "the stored lists cannot be fetched");
              }
              return service == null || service instanceof ServiceLookup.None
                  ? single
                  : stored(uri, id, service, supported);
            });
  }

  /** A list that was given a user's name before that user had rules must not hide the user. */
  private CompletionStage<ServiceLookup> unlessATarget(
      ServiceLookup service, String uri, UserId id) {
    if (service instanceof ServiceLookup.None
        || !ServiceKey.of(uri, policy.users()).equals(id.uri())) {
      return CompletableFuture.completedFuture(service);
    }
    return rules.rules(id).thenApply(found -> found.exists() ? new ServiceLookup.None() : service);
  }

  private static Subject stored(String uri, UserId id, ServiceLookup service, boolean supported) {
    if (service instanceof ServiceLookup.NotYours) {
      throw failure(403, Outcome.Refused.BLOCKED.cause(), Map.of());
    }
    if (!(service instanceof ServiceLookup.Found found)) {
      throw failure(489, "this list is not for the presence package", Map.of());
    }
    if (!supported) {
      throw new CompletionException(needsEventList());
    }
    return new Subject(uri, id, roster(found.list()), found.owner(), true);
  }

  private CompletableFuture<Subject> contained(
      String uri, RequestOrigin origin, Watcher watcher, boolean supported, @Nullable Part list)
      throws SipRefusal {
    if (origin.peerDomain() != null) {
      throw new SipRefusal(403, "another domain's lists are for its own list server");
    }
    if (!supported) {
      throw needsEventList();
    }
    if (list == null) {
      throw new SipRefusal(400, CONTAINED + " needs a body of application/resource-lists+xml");
    }
    UserId id = policy.users().parse(uri).orElse(new UserId(uri));
    return client
        .contained(list.content(), RemoteRegions.readerFor(watcher))
        .handle(
            (flat, failure) -> {
              if (flat == null) {
                throw unreadable(failure, 500, "a list that it refers to cannot be fetched");
              }
              if (flat.entries().isEmpty()) {
                throw failure(488, "the list has no entry with a sip, pres or tel URI", Map.of());
              }
              return new Subject(uri, id, roster(flat), null, true);
            });
  }

  /** {@code fetchStatus} and {@code fetchCause} apply unless the fault is in the list itself. */
  private static CompletionException unreadable(
      @Nullable Throwable failure, int fetchStatus, String fetchCause) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (cause instanceof InvalidDocumentException bad) {
      int status = bad instanceof MalformedXmlException ? 400 : 488;
      return failure(status, "the list: " + bad.getMessage(), Map.of());
    }
    return failure(fetchStatus, fetchCause, Map.of("Retry-After", "5"));
  }

  @Override
  public CompletionStage<Optional<FlattenedList>> fetch(String uri, UserId owner) {
    return client
        .service(uri, Set.of(owner))
        .thenApply(
            service ->
                service instanceof ServiceLookup.Found found
                    ? Optional.of(roster(found.list()))
                    : Optional.empty());
  }

  private static FlattenedList roster(FlatList list) {
    return new FlattenedList(
        list.name(),
        list.entries().stream()
            .map(entry -> new FlattenedList.Member(entry.uri(), entry.user(), entry.name()))
            .toList());
  }

  private static SipRefusal needsEventList() {
    return new SipRefusal(421, "a list needs Supported: eventlist", Map.of("Require", EVENT_LIST));
  }

  private static CompletionException failure(
      int status, String cause, Map<String, String> headers) {
    return new CompletionException(new SipRefusal(status, cause, headers));
  }
}
