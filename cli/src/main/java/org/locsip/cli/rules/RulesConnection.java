package org.locsip.cli.rules;

import java.net.ConnectException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import org.locsip.cli.common.Failure;
import org.locsip.cli.config.ServerConnection;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.Rules;
import org.locsip.policy.RulesReader;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.Resource;
import org.locsip.xcap.RulesClient;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapException;
import org.locsip.xcap.XcapUri;
import org.locsip.xcap.Xdms;

/** The clients of the XDMS that the server uses, for any number of Targets. Thread-safe. */
public final class RulesConnection implements RulesSource, AutoCloseable {
  private final ServerConnection server;
  private final Settings settings;
  private final Xdms xdms;
  private final RulesEditor editor;
  private final RulesReader reader;
  private final XcapClient xcap;
  private final RulesClient compiled;
  private final ServerPairs pairs;

  /** Rules that are compiled while the built-in XDMS stores them, which it does byte for byte. */
  private final Map<UserId, CompletableFuture<Optional<Rules>>> written = new ConcurrentHashMap<>();

  /** The server's connection stays the caller's to close. */
  public RulesConnection(ServerConnection server) throws InterruptedException {
    this.server = server;
    settings = server.settings();
    String user = settings.get(Settings.XCAP_USER);
    Xdms.Login login =
        user.isEmpty() ? null : new Xdms.Login(user, settings.get(Settings.XCAP_PASSWORD));
    Optional<URI> outside = settings.get(Settings.XCAP_ROOT);
    URI own = server.login().url("/xcap-root");
    xdms =
        outside.isEmpty()
            ? new Xdms(
                own,
                true,
                server.login().account(),
                server.login().caFile(),
                settings.get(Settings.XCAP_PUBLIC_ROOT).orElse(own))
            : new Xdms(
                outside.get(), false, login, settings.get(Settings.XCAP_CA_FILE).orElse(null));
    HttpLimits limits =
        HttpLimits.DEFAULT
            .withTimeout(Duration.ofSeconds(30))
            .withMaxBytes(settings.get(Settings.LIMIT_XCAP_DOCUMENT));
    editor = new RulesEditor(new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH)), settings.users());

    reader = new RulesReader(editor.xml(), editor.users(), settings.get(Settings.LIMIT_VERTICES));
    compiled = new RulesClient(xdms, settings.get(Settings.ALLOWED_URLS), reader, limits);
    xcap = new XcapClient(xdms, limits);
    pairs = new ServerPairs(server);
  }

  public StoredRules rulesOf(String target) {
    return new StoredRules(this, this, user(target));
  }

  UserId user(String uri) {
    return settings.users().parse(uri).orElseThrow();
  }

  Settings settings() {
    return settings;
  }

  RulesEditor editor() {
    return editor;
  }

  XcapClient xcap() {
    return xcap;
  }

  boolean isBuiltIn() {
    return xdms.builtIn();
  }

  ServerConnection server() {
    return server;
  }

  @Override
  public CompletableFuture<?> update(UserId target, Function<Optional<byte[]>, byte[]> edit) {
    return xcap.update(
        XcapUri.rulesOf(target),
        target,
        found -> {
          byte[] next = edit.apply(found.map(Resource::body));
          if (isBuiltIn()) {
            written.put(target, CompletableFuture.supplyAsync(() -> withoutServer(next)));
          }
          return next;
        });
  }

  @Override
  public CompletableFuture<Rules> compile(UserId target) {
    compiled.forget(target);
    CompletableFuture<Optional<Rules>> early = written.remove(target);
    return early == null
        ? compiled.rules(target)
        : early.thenCompose(
            rules ->
                rules
                    .map(CompletableFuture::completedFuture)
                    .orElseGet(() -> compiled.rules(target)));
  }

  /** What the server makes of a document. Empty if that depends on lists, or is a failure. */
  Optional<Rules> withoutServer(byte[] document) {
    try {
      return Optional.of(reader.readStored(document)).filter(it -> it.listAnchors().isEmpty());
    } catch (InvalidDocumentException e) {
      return Optional.empty();
    }
  }

  /** Without the secret, as beside an outside XDMS, there is no server to ask. */
  @Override
  public Optional<UserId> aliasOf(UserId target) throws InterruptedException {
    return server.login().account() == null
        ? Optional.empty()
        : pairs.find(target).map(ServerPairs.Alias::uri);
  }

  /** Why a request failed, in words. */
  String reason(ExecutionException failure) {
    String reason =
        String.valueOf(Objects.requireNonNullElse(failure.getCause(), failure).getMessage());
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof XcapException refusal && refusal.status() == 401 && xdms.builtIn()) {
        reason = server.login().whyRefused();
      } else if (cause instanceof ConnectException) {
        reason = "cannot connect to " + xdms.root().getAuthority();
      }
    }
    return xdms.builtIn() ? server.whyUnreachable(failure).orElse(reason) : reason;
  }

  /** Whether the XDMS gave no answer or refused the login, as it will for other Targets too. */
  static boolean isUnreachable(Failure failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof XcapException it && (it.status() == 0 || it.status() == 401)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void close() {
    xcap.close();
    compiled.close();
  }
}
