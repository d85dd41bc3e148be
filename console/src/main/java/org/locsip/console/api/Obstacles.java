package org.locsip.console.api;

import java.util.Optional;
import org.locsip.location.identity.UserId;
import org.locsip.location.xml.SafeXml;
import org.locsip.policy.RulesReader;
import org.locsip.policy.edit.RuleWords;
import org.locsip.settings.GpmSettings;
import org.locsip.settings.Settings;
import org.locsip.xcap.HttpLimits;
import org.locsip.xcap.RulesClient;
import org.locsip.xcap.Xdms;

/** Finds out why the server does not follow a stored document. */
record Obstacles(Settings settings, Xdms xdms, HttpLimits limits) {

  /** A sentence, or empty if the rules hold. A failure to find out undoes no change. */
  Optional<String> to(UserId owner) {
    if (settings.get(GpmSettings.URL).isPresent()) {
      return Optional.of(RuleWords.LEFT_TO_GPM);
    }
    RulesReader reader =
        new RulesReader(
            new SafeXml(settings.get(Settings.LIMIT_XML_DEPTH)),
            settings.users(),
            settings.get(Settings.LIMIT_VERTICES));
    // A client that lived longer would have to be told of every change.
    try (RulesClient client =
        new RulesClient(xdms, settings.get(Settings.ALLOWED_URLS), reader, limits)) {
      return RuleWords.problem(
          Refusal.unlessFailed(client.rules(owner), "The rules may not be in force"));
    } catch (Refusal unknown) {
      return Optional.ofNullable(unknown.getMessage());
    }
  }
}
