package org.locsip.console.api;

import static org.locsip.policy.Rules.NONE;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.PairedRules;
import org.locsip.policy.RulesReader;
import org.locsip.policy.edit.RuleText;
import org.locsip.policy.edit.RulesStatus;
import org.locsip.settings.GpmSettings;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.RulesClient;
import org.locsip.xcap.Xdms;

/** Reads stored rules as the server does, to find out what is in force and what is not, and why. */
record RulesHealth(Settings settings, Xdms xdms, HttpLimits limits) {

  /** A failure to find out undoes no change. */
  RulesStatus status(UserId target, @Nullable UserId alias) {
    if (settings.get(GpmSettings.URL).isPresent()) {
      return RulesStatus.unknown(RuleText.LEFT_TO_GPM);
    }
    // A client that lived longer would need an event for every change.
    try (RulesClient client =
        new RulesClient(xdms, settings.get(Settings.ALLOWED_URLS), reader(), limits)) {
      CompletableFuture<PairedRules> both =
          client
              .rules(target)
              .thenCombine(
                  alias == null ? CompletableFuture.completedFuture(NONE) : client.rules(alias),
                  PairedRules::new);
      return RulesStatus.of(ApiException.await(both, "The rules may not be in force"));
    } catch (ApiException unknown) {
      return RulesStatus.unknown(String.valueOf(unknown.getMessage()));
    }
  }

  RulesReader reader() {
    return new RulesReader(
        new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH)),
        settings.users(),
        settings.get(Settings.LIMIT_VERTICES));
  }
}
