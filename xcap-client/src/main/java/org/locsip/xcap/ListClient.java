package org.locsip.xcap;

import java.net.URI;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.xcap.ListResolver.Resolved;
import org.locsip.xcap.ListWalk.Source;
import org.locsip.xcap.ResourceListsDocument.Node;
import org.locsip.xcap.RlsServicesDocument.Definition;

/**
 * Gives the Resource List Server its lists: stored ones (RFC 4826 4.5) and those in a request (RFC
 * 5367). No method waits. A server that fails, is too slow or sends a malformed answer fails the
 * result with an {@link XcapException}, and a list over a limit with an {@link
 * InvalidDocumentException}.
 */
public final class ListClient implements AutoCloseable {
  private static final XcapUri GLOBAL_INDEX =
      XcapUri.global(XcapUri.RLS_SERVICES, RlsServicesDocument.INDEX);

  /** A document, as that user may read it. */
  private record Key(Source source, UserId user) {}

  private final URI root;
  private final SafeXml xml;
  private final Users users;
  private final UrlPolicy policy;
  private final HttpTransports transports;
  private final FetchCache<Key, Fetched<RlsServicesDocument>> indexes = newCache();
  private final FetchCache<Key, Fetched<ResourceListsDocument>> lists = newCache();

  /** Null for an outside XDMS, which reports no changes. */
  private final @Nullable KnownServices known;

  /**
   * Starts a client. The XDMS need not be serving yet.
   *
   * @param allowedUrls the prefixes under which a list outside the XDMS may be fetched
   * @throws IllegalArgumentException if the CA file or an allowed URL cannot be used
   */
  public ListClient(Xdms xdms, List<URI> allowedUrls, SafeXml xml, Users users, HttpLimits limits) {
    this.root = xdms.root();
    this.xml = xml;
    this.users = users;
    policy = new UrlPolicy(xdms, allowedUrls, users);
    transports = new HttpTransports(xdms, !allowedUrls.isEmpty(), limits);
    known = xdms.builtIn() ? new KnownServices(this::allKeys, System::nanoTime) : null;
  }

  /**
   * Looks a Request-URI up. With the built-in XDMS, one that is no list is normally known at once.
   * The global index does not name a service's owner, so the subscriber's own documents are read
   * first.
   *
   * @param subscribers the subscriber's identities; none for an anonymous one
   */
  public CompletableFuture<ServiceLookup> service(String requestUri, Set<UserId> subscribers) {
    String key = ServiceKey.of(requestUri, users);
    if (key.length() > ServiceKey.MAX_LENGTH || (known != null && !known.mayHold(key))) {
      return CompletableFuture.completedFuture(new ServiceLookup.None());
    }
    List<UserId> inOrder = subscribers.stream().sorted(Comparator.comparing(UserId::uri)).toList();
    CompletableFuture<Optional<ServiceLookup>> own =
        CompletableFuture.completedFuture(Optional.empty());
    for (UserId subscriber : inOrder) {
      own = Futures.orElse(own, () -> serviceOf(subscriber, key));
    }
    // The index is selected from by exact spelling, and an owner need not use the canonical one.
    UserId subscriber = inOrder.isEmpty() ? null : inOrder.get(0);
    CompletableFuture<Optional<ServiceLookup>> any = own;
    for (String spelling : Stream.of(key, requestUri.strip()).distinct().toList()) {
      any = Futures.orElse(any, () -> inGlobalIndex(spelling, subscriber));
    }
    return any.thenApply(service -> service.orElseGet(ServiceLookup.None::new));
  }

  /**
   * Flattens all the lists of a request's body. An entry may name one of the reader's services.
   * Fails with an {@link InvalidDocumentException} if the body is not a resource-lists document.
   */
  public CompletableFuture<FlatList> contained(byte[] resourceLists, UserId reader) {
    Node list;
    try {
      list = ResourceListsDocument.read(xml, resourceLists).whole();
    } catch (InvalidDocumentException e) {
      return CompletableFuture.failedFuture(e);
    }
    return resolve(list, reader, RlsServicesDocument.NONE)
        .thenCompose(
            plain ->
                plain.walk().entries().anyMatch(this::mayBeService)
                    ? servicesOf(reader).thenCompose(services -> resolve(list, reader, services))
                    : CompletableFuture.completedFuture(plain))
        .thenApply(Resolved::value);
  }

  /**
   * Reports a change in the built-in XDMS. No later call gives the older state; an earlier call
   * still may, even after a later one has ended.
   */
  public void changed(DocumentChanged change) {
    UserId owner = change.owner();
    Source source = source(change.auid(), owner, change.name());
    if (change.auid().equals(XcapUri.RESOURCE_LISTS)) {
      lists.forget(new Key(source, owner));
    } else if (source.equals(indexOf(owner))) {
      indexes.forget(new Key(source, owner));
      if (known != null && change.newEtag() != null) {
        known.changed(() -> servicesOf(owner).thenApply(services -> services.byKey().keySet()));
      }
    }
  }

  /** Starts afresh, for when change events may have been missed. */
  public void forgetAll() {
    lists.forgetAll();
    indexes.forgetAll();
    if (known != null) {
      known.missed();
    }
  }

  private CompletableFuture<Optional<ServiceLookup>> serviceOf(UserId owner, String key) {
    return servicesOf(owner)
        .thenCompose(
            services -> {
              Definition definition = services.byKey().get(key);
              if (definition == null) {
                return CompletableFuture.completedFuture(Optional.empty());
              } else if (!definition.presence()) {
                return CompletableFuture.completedFuture(
                    Optional.of(new ServiceLookup.OtherPackage()));
              }
              return resolve(definition.list(), owner, services)
                  .thenApply(list -> Optional.of(new ServiceLookup.Found(owner, list.value())));
            });
  }

  private CompletableFuture<Optional<ServiceLookup>> inGlobalIndex(
      String uri, @Nullable UserId subscriber) {
    if (uri.length() > ServiceKey.MAX_LENGTH) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    XcapUri service = GLOBAL_INDEX.node("rls-services/service[@uri=" + XcapUri.quoted(uri) + "]");
    return Futures.then(
        transports.get(new Source(service.under(root), true), subscriber, null),
        // An outside XDMS may keep its global index from us, or have none.
        response ->
            known == null && response.status() / 100 == 4
                ? Optional.empty()
                : response.found().map(found -> new ServiceLookup.NotYours()));
  }

  /** With an outside XDMS, a request is made only for a URI with a parameter. */
  private boolean mayBeService(FlatList.Entry entry) {
    String key = ServiceKey.of(entry.uri(), users);
    return known == null ? !key.equals(entry.user().uri()) : known.mayHold(key);
  }

  private CompletableFuture<Resolved<FlatList>> resolve(
      Node list, UserId owner, RlsServicesDocument services) {
    ListResolver resolver =
        new ListResolver(
            policy,
            users,
            owner,
            new ConcurrentHashMap<>(),
            source -> get(lists, source, owner, body -> ResourceListsDocument.read(xml, body)));
    return Futures.then(
        resolver.resolve(walk -> walk.flatList(list, services)),
        resolved -> {
          if (resolved.overLimit() != null) {
            throw new InvalidDocumentException(resolved.overLimit());
          }
          return resolved;
        });
  }

  private CompletableFuture<RlsServicesDocument> servicesOf(UserId owner) {
    return get(indexes, indexOf(owner), owner, body -> RlsServicesDocument.read(xml, users, body))
        .thenApply(index -> index.content().orElse(RlsServicesDocument.NONE));
  }

  /** Only the built-in XDMS reports its changes, so any other document is revalidated each time. */
  private <T> CompletableFuture<Fetched<T>> get(
      FetchCache<Key, Fetched<T>> cache,
      Source source,
      UserId user,
      Futures.Step<byte[], T> reader) {
    return cache.get(
        new Key(source, user),
        cached -> known != null && source.own(),
        cached -> transports.fetch(source, user, cached, reader));
  }

  private static <T> FetchCache<Key, Fetched<T>> newCache() {
    return new FetchCache<>(
        Runtime.getRuntime().maxMemory() / 64, document -> 768 + 8L * document.bytes());
  }

  private CompletableFuture<Set<String>> allKeys() {
    return Futures.then(
        transports.get(new Source(GLOBAL_INDEX.under(root), true), null, null),
        response -> {
          if (response.status() != 200) {
            throw response.refusal();
          }
          return RlsServicesDocument.read(xml, users, response.resource().body()).byKey().keySet();
        });
  }

  private Source indexOf(UserId owner) {
    return source(XcapUri.RLS_SERVICES, owner, RlsServicesDocument.INDEX);
  }

  private Source source(String auid, UserId owner, String name) {
    return new Source(XcapUri.document(auid, owner, name).under(root), true);
  }

  @Override
  public void close() {
    transports.close();
  }
}
