package org.locsip.notifier.inspect;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.Fix;
import org.locsip.notifier.model.Message;

/**
 * What the rules let one watcher see of a Target now.
 *
 * @param ruleIds the rules that decide; none if the default policy, a GPM or an emergency does
 */
public record Preview(boolean admitted, List<String> ruleIds, @Nullable Fix view)
    implements Message {}
