package org.locsip.client;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationEvent.Ended;
import org.locsip.client.LocationEvent.Unreadable;
import org.locsip.encryption.Decryptor;
import org.locsip.encryption.GbaKeyId;
import org.locsip.encryption.Lek;
import org.locsip.location.Fix;

/**
 * A connection to a Location Server. One is enough for any number of subscriptions and
 * publications. It listens on a SIP port of its own, which the server must be able to reach, and
 * keeps the JVM running until it is closed.
 *
 * <p>It proves who it is with {@link Builder#login} or {@link Builder#credentials}. Without either
 * it only asserts its identity, and the Location Server must list its address as a trusted peer.
 */
public final class LocationClient implements AutoCloseable {
  private static final Duration DEFAULT_EXPIRY = Duration.ofMinutes(10);
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(3);

  private final UserAgent agent;
  private final LocationDocumentReader documents;
  private final @Nullable Duration expires;
  private final @Nullable Registration registration;
  private final Set<Subscription> subscriptions = ConcurrentHashMap.newKeySet();
  private final Set<Publication> publications = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean closed = new AtomicBoolean();
  private final EventQueue eventQueue = new EventQueue();

  private LocationClient(Builder settings, UserAgent agent, @Nullable Registration registration) {
    this.agent = agent;
    this.documents = settings.documents;
    this.expires = settings.expires;
    this.registration = registration;
  }

  /**
   * Starts to describe a client.
   *
   * @param server the Location Server or the proxy, such as {@code sip:ls.example.com:5060}. Add
   *     {@code ;transport=tcp} to use TCP for every request rather than only for large ones
   * @param identity the user that this client is, as a SIP or tel URI
   * @throws IllegalArgumentException if either is no such URI
   */
  public static Builder builder(String server, String identity) {
    return new Builder(server, identity);
  }

  /**
   * Asks once where a Target is, and waits for the answer.
   *
   * @return empty if the location is unknown, withheld, or short of an assured QoS
   * @throws LocationException if the watcher is refused, or no readable answer comes
   * @throws IllegalArgumentException if the query is for a list
   */
  public Optional<Fix> locate(Query query) throws LocationException, InterruptedException {
    if (query.isList()) {
      throw new IllegalArgumentException("a list is located with locateAll");
    }
    return locateAll(query).values().stream().findFirst();
  }

  /**
   * Asks once where the members of a list are, and waits for the answer.
   *
   * @return the locations by Target, without those who refuse the watcher or cannot be seen
   * @throws LocationException if the request is refused, or no readable answer comes
   */
  public Map<String, Fix> locateAll(Query query) throws LocationException, InterruptedException {
    requireOpen();
    CompletableFuture<Optional<String>> end = new CompletableFuture<>();
    List<String> faults = new CopyOnWriteArrayList<>();
    Consumer<LocationEvent> listener =
        event -> {
          if (event instanceof Unreadable unreadable) {
            faults.add(unreadable.cause());
          } else if (event instanceof Ended ended) {
            end.complete(Optional.of(ended.reason()));
          }
        };
    // Further parts would have only fences, which make no difference to a fetch.
    List<Query> first = query.parts().subList(0, 1);
    try (Subscription fetch =
        subscribe(first, Duration.ZERO, new EventDelivery(listener, null, null), null)) {
      long timeoutMillis = agent.timeout().plus(query.responseTime()).toMillis();
      String reason =
          UserAgent.await(
                  end.completeOnTimeout(Optional.empty(), timeoutMillis, TimeUnit.MILLISECONDS))
              .orElseThrow(() -> new LocationException(0, Subscriber.NO_NOTIFY));
      if (reason.equals("rejected")) {
        throw new LocationException(403, "the server has rejected the request");
      } else if (!faults.isEmpty()) {
        throw new LocationException(0, "cannot read the answer: " + faults.get(0));
      }
      return fetch.locations();
    }
  }

  /**
   * Subscribes, and waits until the server has accepted that.
   *
   * @param listener receives the present state and then each event, in order, perhaps before this
   *     returns. All of a client's listeners share one thread, on which they may call the client.
   *     What one throws goes to that thread's uncaught-exception handler
   * @throws LocationException if the watcher or the query is refused, or the server does not answer
   */
  public Subscription watch(Query query, Consumer<? super LocationEvent> listener)
      throws LocationException, InterruptedException {
    requireOpen();
    EventDelivery delivery = new EventDelivery(Objects.requireNonNull(listener), eventQueue, null);
    return subscribe(query.parts(), expiryOf(query), delivery, null);
  }

  /**
   * Like {@link #watch(Query, Consumer)}, for a subscription that outlives this process. If the
   * file is from an earlier run, the listener receives the events that it has missed, and then the
   * present state. The server keeps them for a day, or for the {@link Builder#expires expiry} if
   * that is longer, unless it grants less.
   *
   * <p>An event counts as delivered once the listener has returned from all those of its
   * notification. So a kill loses none, and repeats at most that notification.
   *
   * @param stateFile made if it is missing, and readable by its owner alone
   * @throws LocationException also if the file cannot be used, is in use, is damaged, or belongs to
   *     another query
   */
  public Subscription watch(Query query, Path stateFile, Consumer<? super LocationEvent> listener)
      throws LocationException, InterruptedException {
    requireOpen();
    Objects.requireNonNull(listener);
    List<Query> parts = query.parts();
    StateFile file =
        StateFile.open(stateFile, Query.fingerprint(parts, agent.identity()), parts.size());
    return subscribe(parts, expiryOf(query), new EventDelivery(listener, eventQueue, file), file);
  }

  private Duration expiryOf(Query query) {
    return expires == null ? query.expiry(DEFAULT_EXPIRY) : expires;
  }

  private Subscription subscribe(
      List<Query> parts, Duration expiry, EventDelivery delivery, @Nullable StateFile file)
      throws LocationException, InterruptedException {
    TargetStates states = new TargetStates(parts.size(), delivery::tell);
    Subscription subscription =
        new Subscription(
            new SubscriptionContext(agent, documents, expiry, states, delivery), parts, file);
    subscriptions.add(subscription);
    var unused = delivery.over().thenRun(() -> subscriptions.remove(subscription));
    subscription.start();
    return subscription;
  }

  /**
   * Prepares to publish a Target's location. Nothing is sent yet.
   *
   * @param target this client's own identity, unless the operator lists it as a positioning source
   * @param lifetime how long the last fix stays once this client has stopped refreshing it
   */
  public Publication publication(String target, Duration lifetime) {
    requireOpen();
    Publication publication =
        new Publication(
            agent,
            Arguments.user(target),
            Arguments.positive("a lifetime", lifetime),
            publications::remove);
    publications.add(publication);
    return publication;
  }

  /**
   * {@linkplain Subscription#close Closes} every subscription and publication, unregisters, and
   * frees the port. It waits a few seconds at most for the server.
   */
  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    publications.forEach(Publication::close);
    awaitBriefly(
        CompletableFuture.allOf(
            subscriptions.stream().map(Subscription::end).toArray(CompletableFuture<?>[]::new)));
    if (registration != null) {
      awaitBriefly(registration.end());
    }
    eventQueue.shutdown();
    agent.endpoint().close();
  }

  /** Waits briefly for an unsubscribe or unregister, and ignores interrupts. */
  static void awaitBriefly(CompletableFuture<?> request) {
    request
        .thenApply(unused -> true)
        .completeOnTimeout(false, CLOSE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }

  private void requireOpen() {
    if (closed.get()) {
      throw new IllegalStateException("the client is closed");
    }
  }

  /** The settings of a client. Unlike the rest of the library, it is not thread-safe. */
  public static final class Builder {
    private final ServerUri server;
    private final String identity;
    private Digest.@Nullable Login login;
    private boolean registers;
    private InetSocketAddress local = new InetSocketAddress(0);
    private LocationDocumentReader documents = LocationDocumentReader.CLEAR;
    private Duration timeout = Duration.ofSeconds(32);
    private @Nullable Duration expires;

    private Builder(String server, String identity) {
      this.server = ServerUri.parse(server);
      this.identity = Arguments.user(identity);
    }

    /**
     * Logs in as a user's device does (LOCSIP 8), at the Location Server or at a proxy: the client
     * registers, stays registered, and answers Digest challenges. The identity must be a SIP URI
     * with a user part.
     *
     * @param user the Digest user name, which is often that user part
     */
    public Builder login(String user, String password) {
      if (!identity.matches("(?i)sip:.+@.+")) {
        throw new IllegalArgumentException("a login needs a SIP identity");
      }
      credentials(user, password);
      registers = true;
      return this;
    }

    /**
     * Answers Digest challenges, and does not register. The identity may be a tel URI, and a wrong
     * password shows only at the first request.
     */
    public Builder credentials(String user, String password) {
      if (!user.matches("[^\"\\\\\\p{Cc}]+")) {
        throw new IllegalArgumentException("a login needs a plain user name");
      }
      login = new Digest.Login(user, Objects.requireNonNull(password));
      registers = false;
      return this;
    }

    /** Decrypts locations (LOCSIP 6.2) with the key of the watcher's certificate. */
    public Builder decryptWith(PrivateKey privateKey) {
      documents =
          new LocationDocumentReader(Decryptor.with(Objects.requireNonNull(privateKey)), null);
      return this;
    }

    /**
     * Asks for locations to be encrypted with a terminal's GBA key (LOCSIP 6.2), and decrypts them.
     * The bootstrapping is the terminal's job.
     *
     * @param btid the bootstrapping transaction's identifier
     * @param ksNaf the key that it gave for the Location Server
     */
    public Builder decryptWith(String btid, byte[] ksNaf) {
      MimePart keyId = new MimePart(GbaKeyId.CONTENT_TYPE, GbaKeyId.write(btid));
      documents = new LocationDocumentReader(Decryptor.with(Lek.derive(btid, ksNaf)), keyId);
      return this;
    }

    /**
     * Listens on this address, for UDP and TCP. The default is a free port, on the address that
     * leads to the server. Port 0 and the wildcard address each keep their part of that default.
     */
    public Builder listenOn(InetSocketAddress address) {
      if (address.isUnresolved()) {
        throw new IllegalArgumentException("the address to listen on is not resolved");
      }
      local = address;
      return this;
    }

    /** Waits this long for each answer. The default, and the most that SIP allows, is 32 s. */
    public Builder timeout(Duration time) {
      timeout = Arguments.positive("a time-out", time);
      return this;
    }

    /**
     * Asks for subscriptions and the registration to last this long. They are refreshed half way,
     * which is also when the client finds that a server has lost one. The default is 10 minutes, or
     * longer where {@link Query#expiry} calls for it.
     */
    public Builder expires(Duration time) {
      expires = Arguments.positive("an expiry", time);
      return this;
    }

    /**
     * Opens the client's port and, with a login, registers.
     *
     * @throws LocationException if the server's name is unknown, the port cannot be opened, or the
     *     registration fails
     */
    public LocationClient open() throws LocationException, InterruptedException {
      InetAddress address =
          local.getAddress().isAnyLocalAddress() ? server.localAddress() : local.getAddress();
      Endpoint endpoint =
          new Endpoint(new InetSocketAddress(address, local.getPort()), server.tcp());
      var binding = new AtomicReference<>(new UserAgent.Binding(List.of(), !registers));
      UserAgent agent = new UserAgent(endpoint, server.uri(), identity, login, timeout, binding);
      Registration registration =
          registers
              ? new Registration(agent, Objects.requireNonNullElse(expires, DEFAULT_EXPIRY))
              : null;
      if (registration != null) {
        try {
          RequestResult.awaitOk(registration.register());
        } catch (LocationException | InterruptedException e) {
          registration.abandon();
          endpoint.close();
          throw e;
        }
      }
      return new LocationClient(this, agent, registration);
    }
  }
}
