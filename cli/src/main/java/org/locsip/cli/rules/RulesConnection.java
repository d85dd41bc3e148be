package org.locsip.cli.rules;

import java.net.ConnectException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.locsip.cli.common.Failure;
import org.locsip.cli.config.LocalLogin;
import org.locsip.cli.sip.ServerOptions;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.Rules;
import org.locsip.policy.RulesReader;
import org.locsip.policy.edit.RulesEditor;
import org.locsip.settings.GpmSettings;
import org.locsip.settings.HttpSettings;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.RulesClient;
import org.locsip.xcap.XcapClient;
import org.locsip.xcap.XcapException;
import org.locsip.xcap.Xdms;

/** The clients of the XDMS that the server uses, for any number of Targets. Thread-safe. */
public final class RulesConnection implements AutoCloseable {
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
          Settings.XCAP_PUBLIC_ROOT,
          Settings.XCAP_USER,
          Settings.XCAP_PASSWORD,
          Settings.XCAP_CA_FILE,
          Settings.ALLOWED_URLS,
          Settings.LIMIT_XML_DEPTH,
          Settings.LIMIT_VERTICES,
          Settings.LIMIT_XCAP_DOCUMENT);

  private final Settings settings;
  private final LocalLogin local;
  private final Xdms xdms;
  private final RulesEditor editor;
  private final XcapClient xcap;
  private final RulesClient compiled;
  private final ServerPairs pairs;

  public RulesConnection(Settings settings) {
    this.settings = settings;
    String user = settings.get(Settings.XCAP_USER);
    Xdms.Login login =
        user.isEmpty() ? null : new Xdms.Login(user, settings.get(Settings.XCAP_PASSWORD));
    Optional<URI> outside = settings.get(Settings.XCAP_ROOT);
    local = LocalLogin.in(settings.get(Settings.DATA));
    URI own = settings.localUrl("/xcap-root");
    xdms =
        outside.isEmpty()
            ? new Xdms(
                own,
                true,
                local.forHttp(),
                null,
                settings.get(Settings.XCAP_PUBLIC_ROOT).orElse(own))
            : new Xdms(
                outside.get(), false, login, settings.get(Settings.XCAP_CA_FILE).orElse(null));
    HttpLimits limits =
        HttpLimits.DEFAULT
            .withTimeout(Duration.ofSeconds(30))
            .withMaxBytes(settings.get(Settings.LIMIT_XCAP_DOCUMENT));
    editor = new RulesEditor(new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH)), settings.users());

    RulesReader reader =
        new RulesReader(editor.xml(), editor.users(), settings.get(Settings.LIMIT_VERTICES));
    compiled = new RulesClient(xdms, settings.get(Settings.ALLOWED_URLS), reader, limits);
    xcap = new XcapClient(xdms, limits);
    pairs = new ServerPairs(settings, local);
  }

  public StoredRules rulesOf(String target) {
    return new StoredRules(this, user(target));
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

  /** As the server reads them now, with their lists. */
  CompletableFuture<Rules> compile(UserId target) {
    compiled.forget(target);
    return compiled.rules(target);
  }

  /** Without the secret, as beside an outside XDMS, there is no server to ask. */
  Optional<UserId> aliasOf(UserId target) throws InterruptedException {
    return local.secret().isEmpty()
        ? Optional.empty()
        : pairs.find(target).map(ServerPairs.Alias::uri);
  }

  /** Why a request failed, in words. */
  String reason(ExecutionException failure) {
    String reason =
        String.valueOf(Objects.requireNonNullElse(failure.getCause(), failure).getMessage());
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof XcapException refusal && refusal.status() == 401 && xdms.builtIn()) {
        reason = local.whyRefused();
      } else if (cause instanceof ConnectException) {
        reason =
            "cannot connect to "
                + xdms.root().getAuthority()
                + (xdms.builtIn() ? ServerOptions.IS_IT_RUNNING : "");
      }
    }
    return reason;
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
    pairs.close();
  }
}
