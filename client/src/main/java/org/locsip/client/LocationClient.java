package org.locsip.client;

import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.locsip.client.LocationEvent.Ended;
import org.locsip.client.LocationEvent.Unreadable;
import org.locsip.client.transport.NextHop;
import org.locsip.client.transport.StackConfig;
import org.locsip.client.transport.Transport;
import org.locsip.encryption.Decryptor;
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

  /** The 600,000 s of 3GPP TS 24.229 5.1.1.2.1. */
  private static final Duration IMS_EXPIRY = Duration.ofMinutes(10_000);

  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(3);

  private final UserAgent agent;
  private final AtomicReference<LocationDocumentReader> documents;
  private final @Nullable Duration expires;
  private final @Nullable Registration registration;
  private final Set<Subscription> subscriptions = ConcurrentHashMap.newKeySet();
  private final Set<Publication> publications = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean closed = new AtomicBoolean();
  private final EventQueue eventQueue;

  private LocationClient(
      Builder settings,
      UserAgent agent,
      @Nullable Registration registration,
      EventQueue eventQueue) {
    this.agent = agent;
    this.documents = new AtomicReference<>(settings.documents);
    this.eventQueue = eventQueue;
    this.expires = settings.expires;
    this.registration = registration;
  }

  /**
   * Starts to describe a client.
   *
   * @param server the Location Server or the proxy, such as {@code sip:ls.example.com:5060}. Add
   *     {@code ;transport=tcp} to use TCP for every request rather than only for large ones, and
   *     {@code ;comp=sigcomp} to compress. {@code sips:} means TLS. A name without a port is looked
   *     up by NAPTR and SRV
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
    return TargetStates.fixesOf(fetch(query));
  }

  /**
   * Like {@link #locateAll}, for one Target or a list, with all that a listener would receive, such
   * as the {@linkplain Query#withObjects objects}.
   */
  public Map<String, LocationEvent.Located> fetch(Query query)
      throws LocationException, InterruptedException {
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
      return fetch.located();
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
    Subscription subscription =
        new Subscription(
            new SubscriptionContext(agent, documents::get, expiry, delivery), parts, file);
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
   * Returns the user's public identities, the default first: those that the registrar has named in
   * P-Associated-URI, or else the client's own. {@link Query#as} takes any of them.
   */
  public List<String> identities() {
    return registration == null ? List.of(agent.identity()) : registration.identities();
  }

  /**
   * Goes over to the key of a new GBA bootstrapping, without waiting (LOCSIP 6.2.6.2). Call it
   * before the old key expires, or the server ends the subscriptions. They lose no event.
   *
   * @see Builder#decryptWith(String, byte[])
   */
  public void renewKey(String btid, byte[] ksNaf) {
    requireOpen();
    documents.updateAndGet(before -> before.withKey(btid, ksNaf));
    subscriptions.forEach(Subscription::keyChanged);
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
    agent.endpoint().stack().close();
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
    private final NextHop server;
    private final String identity;
    private @Nullable Credentials credentials;
    private boolean registers;
    private InetSocketAddress local = new InetSocketAddress(0);
    private LocationDocumentReader documents = LocationDocumentReader.CLEAR;
    private Duration timeout = Duration.ofSeconds(32);
    private @Nullable Duration expires;
    private @Nullable Consumer<? super RegistrationEvent> registrationListener;
    private @Nullable SSLContext tls;
    private @Nullable Duration keepAlive;
    private List<InetSocketAddress> nameServers = List.of();

    private Builder(String server, String identity) {
      this.server = NextHop.ofServer(server);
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
      return login(new Credentials.Password(plain(user), Objects.requireNonNull(password)));
    }

    /**
     * Registers as a terminal of an IMS network (LOCSIP 8), whose P-CSCF is the server. The client
     * answers AKA challenges with the SIM, refuses a network that does not prove itself, and
     * follows the registration's state. The identity is a public one, and must be a SIP URI.
     *
     * @param privateIdentity the IMPI, such as {@code 001010000000001@ims.example.com}
     */
    public Builder login(String privateIdentity, Sim sim) {
      return login(new Credentials.Card(plain(privateIdentity), Objects.requireNonNull(sim)));
    }

    private Builder login(Credentials proof) {
      if (!identity.matches("(?i)sip:.+@.+")) {
        throw new IllegalArgumentException("a login needs a SIP identity");
      }
      credentials = proof;
      registers = true;
      return this;
    }

    /**
     * Answers Digest challenges, and does not register. The identity may be a tel URI, and a wrong
     * password shows only at the first request.
     */
    public Builder credentials(String user, String password) {
      credentials = new Credentials.Password(plain(user), Objects.requireNonNull(password));
      registers = false;
      return this;
    }

    private static String plain(String user) {
      if (!user.matches("[^\"\\\\\\p{Cc}]+")) {
        throw new IllegalArgumentException("a login needs a plain user name");
      }
      return user;
    }

    /**
     * Tells this listener what becomes of a login's registration, on the thread of the other
     * listeners. With a password, it also makes the client subscribe to the reg event (RFC 3680),
     * as it always does with a SIM.
     */
    public Builder onRegistration(Consumer<? super RegistrationEvent> listener) {
      registrationListener = Objects.requireNonNull(listener);
      return this;
    }

    /**
     * Says whom to trust over TLS, and which certificate to show, if any. The default is the JVM's.
     * Whatever the context, the server's certificate must name the host of its URI.
     *
     * @throws IllegalArgumentException if that URI does not ask for TLS
     */
    public Builder tls(SSLContext context) {
      if (server.transport() != Transport.TLS) {
        throw new IllegalArgumentException("TLS needs a server such as sips:example.com");
      }
      tls = Objects.requireNonNull(context);
      return this;
    }

    /**
     * Sends keep-alives at least this often (RFC 5626 4.4), to a server that is known to answer
     * them. Without this, they are sent only where the registrar asks for them.
     */
    public Builder keepAlive(Duration interval) {
      keepAlive = Arguments.positive("an interval", interval);
      return this;
    }

    /** Asks these name servers, such as those of the IMS bearer, and not the system's. */
    public Builder nameServers(List<InetSocketAddress> servers) {
      if (servers.stream().anyMatch(InetSocketAddress::isUnresolved)) {
        throw new IllegalArgumentException("a name server must be given by its address");
      }
      nameServers = List.copyOf(servers);
      return this;
    }

    /** Decrypts locations (LOCSIP 6.2) with the key of the watcher's certificate. */
    public Builder decryptWith(PrivateKey privateKey) {
      documents =
          new LocationDocumentReader(
              List.of(Decryptor.with(Objects.requireNonNull(privateKey))), null);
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
      documents = LocationDocumentReader.CLEAR.withKey(btid, ksNaf);
      return this;
    }

    /**
     * Listens on this address, for UDP and TCP. The default is a free port, on the address that
     * leads to the server. Port 0 and the wildcard address each keep their part of that default.
     * Under TLS the client listens on no port, and connects from this address.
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
     * Asks for subscriptions and the registration to last this long. The first are refreshed half
     * way, which is also when the client finds that a server has lost one. The default is 10
     * minutes, or longer where {@link Query#expiry} calls for it. A SIM's registration asks for
     * 600,000 s.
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
      boolean terminal = credentials instanceof Credentials.Card;
      StackConfig config =
          new StackConfig(
              server, local, timeout, nameServers, tls, keepAlive, registers, terminal, instance());
      Endpoint endpoint = new Endpoint(config);
      UserAgent agent =
          new UserAgent(endpoint, server, identity, credentials, timeout, new Binding(!registers));
      EventQueue queue = new EventQueue();
      if (!registers) {
        return new LocationClient(this, agent, null, queue);
      }
      Consumer<? super RegistrationEvent> listener = registrationListener;
      Registration registration =
          new Registration(
              agent,
              new Registration.Settings(
                  Objects.requireNonNullElse(expires, terminal ? IMS_EXPIRY : DEFAULT_EXPIRY),
                  config.isOutbound() ? config.instance() : null,
                  terminal || listener != null),
              listener == null
                  ? unused -> {}
                  : event -> queue.execute(() -> listener.accept(event)));
      try {
        RequestResult.awaitOk(registration.start());
      } catch (LocationException | InterruptedException e) {
        endpoint.stack().close();
        queue.shutdown();
        throw e;
      }
      return new LocationClient(this, registration.publicAgent(), registration, queue);
    }

    /** A SIM is in one device, whose next run thus replaces the registration of the last. */
    private String instance() {
      return "urn:uuid:"
          + (credentials instanceof Credentials.Card card
              ? UUID.nameUUIDFromBytes(card.user().getBytes(StandardCharsets.UTF_8))
              : UUID.randomUUID());
    }
  }
}
