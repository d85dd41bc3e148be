package org.locsip.xcap;

import java.net.URI;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.apache.hc.client5.http.async.methods.SimpleHttpRequest;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpHeaders;
import org.locsip.location.identity.UserId;

/**
 * An XDM client (LOCSIP 5.4, RFC 4825 7) for documents, elements and attributes. Each request is
 * made as the given user. No method waits, and every failure is an {@link XcapException}.
 */
public final class XcapClient implements AutoCloseable {

  /** Each 412 means that another writer got through, so this many can edit at once. */
  static final int MAX_ATTEMPTS = 8;

  private record Read(XcapUri uri, UserId user) {}

  private final Xdms xdms;
  private final HttpTransport transport;
  private final SharedFetches<Read, Optional<Resource>> reads = new SharedFetches<>();

  public XcapClient(Xdms xdms, HttpLimits limits) {
    this.xdms = xdms;
    transport = HttpTransport.to(xdms, limits);
  }

  /** Empty if there is no such document or node. Sees every write of this client that has ended. */
  public CompletableFuture<Optional<Resource>> get(XcapUri uri, UserId user) {
    return reads.join(new Read(uri, user), () -> read(uri, user));
  }

  /** Creates or replaces, and gives the document's new entity tag. */
  public CompletableFuture<Optional<String>> put(XcapUri uri, UserId user, byte[] body) {
    return Futures.then(write(uri, putting(uri, body), user), XcapClient::newEtag);
  }

  /** Gives false if there was nothing to delete. */
  public CompletableFuture<Boolean> delete(XcapUri uri, UserId user) {
    return Futures.then(write(uri, request("DELETE", uri), user), XcapClient::deleted);
  }

  /**
   * Reads, edits and writes back, and starts again if another writer came between (RFC 4825 7.11).
   *
   * @param edit makes the new content from the present one, if any; it may be called several times
   */
  public CompletableFuture<Optional<String>> update(
      XcapUri uri, UserId user, Function<Optional<Resource>, byte[]> edit) {
    return Futures.then(attempt(uri, user, edit, MAX_ATTEMPTS), XcapClient::newEtag);
  }

  /**
   * Keeps copies of some of a user's documents, and follows their changes with {@code xcap-diff}
   * (RFC 5875). Completes once the copies are up to date. Close them before this client.
   *
   * @param notifier {@code sip:HOST:PORT} for TCP, or {@code sips:HOST:PORT} for TLS: the XDMS's
   *     SIP address, or a proxy's. It is offered this client's login
   * @param listener is given each document at the start and after each change, empty if it does not
   *     exist. It is called on one thread, and must not wait for the returned future
   * @throws IllegalArgumentException unless each URI is a whole document of this user
   */
  public CompletableFuture<FollowedDocuments> follow(
      URI notifier,
      UserId user,
      Set<XcapUri> documents,
      BiConsumer<XcapUri, Optional<Resource>> listener) {
    DocumentCopies copies = new DocumentCopies(user, documents, uri -> read(uri, user), listener);
    return FollowedDocuments.start(
        () ->
            new DiffDialog(
                SipConnection.open(notifier, xdms.caFile()), user, xdms.login(), copies.uriList()),
        copies);
  }

  private CompletableFuture<HttpResult> attempt(
      XcapUri uri, UserId user, Function<Optional<Resource>, byte[]> edit, int attemptsLeft) {
    // A node that is absent has no tag of its own, so its document's is read first.
    CompletableFuture<Optional<Resource>> document = read(uri.wholeDocument(), user);
    CompletableFuture<Optional<Resource>> present =
        uri.nodeSelector() == null ? document : document.thenCompose(unused -> read(uri, user));
    return Futures.then(
            present, found -> unlessChanged(putting(uri, edit.apply(found)), document.join()))
        .thenCompose(request -> write(uri, request, user))
        .thenCompose(
            response ->
                response.status() == 412 && attemptsLeft > 1
                    ? attempt(uri, user, edit, attemptsLeft - 1)
                    : CompletableFuture.completedFuture(response));
  }

  private static SimpleHttpRequest unlessChanged(
      SimpleHttpRequest request, Optional<Resource> document) throws XcapException {
    if (document.isEmpty()) {
      request.setHeader(HttpHeaders.IF_NONE_MATCH, "*");
      return request;
    }
    String etag = document.get().etag();
    if (etag == null) {
      throw new XcapException(0, "the server gave no ETag, so an edit could overwrite another");
    }
    request.setHeader(HttpHeaders.IF_MATCH, etag);
    return request;
  }

  /** Unlike {@link #get}, it never joins a request that began earlier. */
  CompletableFuture<Optional<Resource>> read(XcapUri uri, UserId user) {
    return Futures.then(transport.get(uri.under(xdms.root()), user, null), HttpResult::found);
  }

  private CompletableFuture<HttpResult> write(XcapUri uri, SimpleHttpRequest request, UserId user) {
    XcapUri document = uri.wholeDocument();
    return transport
        .send(request, user)
        .whenComplete(
            (response, failure) ->
                reads.abandonAll(read -> read.uri().wholeDocument().equals(document)));
  }

  private SimpleHttpRequest putting(XcapUri uri, byte[] body) {
    SimpleHttpRequest request = request("PUT", uri);
    request.setBody(body.clone(), ContentType.create(uri.mediaType()));
    return request;
  }

  private SimpleHttpRequest request(String method, XcapUri uri) {
    return SimpleHttpRequest.create(method, uri.under(xdms.root()));
  }

  private static Optional<String> newEtag(HttpResult response) throws XcapException {
    if (response.status() / 100 != 2) {
      throw response.refusal();
    }
    return Optional.ofNullable(response.resource().etag());
  }

  private static boolean deleted(HttpResult response) throws XcapException {
    if (response.status() / 100 != 2 && response.status() != 404) {
      throw response.refusal();
    }
    return response.status() != 404;
  }

  @Override
  public void close() {
    transport.close();
  }
}
