package org.locsip.cli.rules;

import java.net.ConnectException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Failure;
import org.locsip.cli.config.LocalLogin;
import org.locsip.cli.sip.ServerOptions;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.PairedRules;
import org.locsip.policy.Rules;
import org.locsip.policy.RulesReader;
import org.locsip.policy.edit.RuleSummary;
import org.locsip.policy.edit.RuleText;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.policy.edit.RulesEditor.Edit;
import org.locsip.policy.edit.RulesStatus;
import org.locsip.settings.GpmSettings;
import org.locsip.settings.HttpSettings;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.Resource;
import org.locsip.xcap.RulesClient;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapException;
import org.locsip.xcap.XcapUri;
import org.locsip.xcap.Xdms;

/** One Target's rules, in the XDMS that the server uses. Requests are made as that Target. */
public final class StoredRules implements AutoCloseable {
  public static final List<Setting<?>> SETTINGS =
      List.of(
          Settings.DATA,
          HttpSettings.HTTP_BIND,
          Settings.HTTP_PORT,
          Settings.LOCAL_DOMAINS,
          Settings.ALLOW_BY_DEFAULT,
          Settings.EMERGENCY_CLIENTS,
          GpmSettings.URL,
          Settings.XCAP_ROOT,
          Settings.XCAP_USER,
          Settings.XCAP_PASSWORD,
          Settings.XCAP_CA_FILE,
          Settings.ALLOWED_URLS,
          Settings.LIMIT_XML_DEPTH,
          Settings.LIMIT_VERTICES,
          Settings.LIMIT_XCAP_DOCUMENT);

  /** An edit of a document, which is null if the Target has none. */
  public interface Change {
    Edit apply(RulesEditor editor, byte @Nullable [] document) throws InvalidDocumentException;
  }

  private final Settings settings;
  private final UserId target;
  private final LocalLogin local;
  private final Xdms xdms;
  private final HttpLimits limits;
  private final RulesEditor editor;
  private final XcapClient xcap;
  private @Nullable OtherUri otherUri;

  /**
   * What the server says of the Target's pair.
   *
   * @param failure why it has not said, if it should have
   */
  record OtherUri(@Nullable UserId uri, @Nullable String failure) {}

  public StoredRules(Settings settings, String target) {
    this.settings = settings;
    this.target = user(target);
    String user = settings.get(Settings.XCAP_USER);
    Xdms.Login login =
        user.isEmpty() ? null : new Xdms.Login(user, settings.get(Settings.XCAP_PASSWORD));
    Optional<URI> outside = settings.get(Settings.XCAP_ROOT);
    local = LocalLogin.in(settings.get(Settings.DATA));
    xdms =
        outside.isEmpty()
            ? new Xdms(settings.localUrl("/xcap-root"), true, local.forHttp(), null)
            : new Xdms(
                outside.get(), false, login, settings.get(Settings.XCAP_CA_FILE).orElse(null));
    limits =
        HttpLimits.DEFAULT
            .withTimeout(Duration.ofSeconds(30))
            .withMaxBytes(settings.get(Settings.LIMIT_XCAP_DOCUMENT));
    editor = new RulesEditor(new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH)), settings.users());
    xcap = new XcapClient(xdms, limits);
  }

  UserId target() {
    return target;
  }

  /** By either of its URIs. */
  boolean isTarget(UserId user) throws InterruptedException {
    return user.equals(target) || user.equals(otherUri().uri());
  }

  Settings settings() {
    return settings;
  }

  UserId user(String uri) {
    return settings.users().parse(uri).orElseThrow();
  }

  Optional<Resource> document() throws InterruptedException {
    return document(target);
  }

  Optional<Resource> document(UserId owner) throws InterruptedException {
    return await("read", xcap.get(XcapUri.rulesOf(owner), owner));
  }

  /** It is asked once. Without the secret, as beside an outside XDMS, there is no server to ask. */
  OtherUri otherUri() throws InterruptedException {
    if (otherUri == null) {
      try {
        Optional<ServerPairs.Alias> alias =
            local.secret().isEmpty()
                ? Optional.empty()
                : new ServerPairs(settings, local).find(target);
        otherUri = new OtherUri(alias.map(ServerPairs.Alias::uri).orElse(null), null);
      } catch (Failure e) {
        otherUri = new OtherUri(null, e.getMessage());
      }
    }
    return otherUri;
  }

  /** Whether it has a document that is not only for blocks. */
  public boolean hasOwnRules() throws InterruptedException {
    return compiled(target).hasOwnRules();
  }

  List<RuleSummary> describe(Optional<Resource> document) {
    try {
      return editor.describe(document.map(Resource::body).orElse(null));
    } catch (InvalidDocumentException e) {
      throw unreadable(e);
    }
  }

  /** If another writer comes between, the change is made again, to what that one wrote. */
  public Edit change(Change change) throws InterruptedException {
    Optional<Resource> before = document();
    AtomicReference<Edit> made = new AtomicReference<>(apply(change, before));
    // An earlier attempt may be stored and not in force, and only a write notifies the server.
    if (Objects.requireNonNull(made.get()).changed() || (xdms.builtIn() && before.isPresent())) {
      await(
          "change",
          xcap.update(
              XcapUri.rulesOf(target),
              target,
              present -> made.updateAndGet(earlier -> apply(change, present)).document()));
    }
    return Objects.requireNonNull(made.get());
  }

  /** As the server reads them, with their lists. */
  PairedRules compiled() throws InterruptedException {
    UserId alias = otherUri().uri();
    return new PairedRules(compiled(target), alias == null ? Rules.NONE : compiled(alias));
  }

  private Rules compiled(UserId owner) throws InterruptedException {
    RulesReader reader =
        new RulesReader(editor.xml(), editor.users(), settings.get(Settings.LIMIT_VERTICES));
    try (RulesClient client =
        new RulesClient(xdms, settings.get(Settings.ALLOWED_URLS), reader, limits)) {
      return await("read", client.rules(owner));
    }
  }

  boolean isLeftToGpm() {
    return settings.get(GpmSettings.URL).isPresent();
  }

  /** Reads the rules back. A failure to do so undoes no edit. */
  RulesStatus status() throws InterruptedException {
    if (isLeftToGpm()) {
      return RulesStatus.unknown(RuleText.LEFT_TO_GPM);
    }
    try {
      return RulesStatus.of(compiled());
    } catch (Failure e) {
      return RulesStatus.unknown("The rules may not be in force: " + e.getMessage() + ".");
    }
  }

  @Override
  public void close() {
    xcap.close();
  }

  private Edit apply(Change change, Optional<Resource> document) {
    try {
      return change.apply(editor, document.map(Resource::body).orElse(null));
    } catch (InvalidDocumentException e) {
      throw unreadable(e);
    }
  }

  private Failure unreadable(InvalidDocumentException cause) {
    return new Failure("the rules of " + target + " cannot be read: " + cause.getMessage(), cause);
  }

  private <T> T await(String verb, CompletableFuture<T> request) throws InterruptedException {
    try {
      return request.get();
    } catch (ExecutionException e) {
      String reason = Objects.requireNonNullElse(e.getCause(), e).getMessage();
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof Failure failure) {
          throw failure;
        } else if (cause instanceof XcapException refusal
            && refusal.status() == 401
            && xdms.builtIn()) {
          reason = local.whyRefused();
        } else if (cause instanceof ConnectException) {
          reason =
              "cannot connect to "
                  + xdms.root().getAuthority()
                  + (xdms.builtIn() ? ServerOptions.IS_IT_RUNNING : "");
        }
      }
      throw new Failure("cannot %s the rules of %s: %s".formatted(verb, target, reason), e);
    }
  }
}
