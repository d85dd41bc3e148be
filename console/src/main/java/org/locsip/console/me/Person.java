package org.locsip.console.me;

import java.util.List;
import org.locsip.console.api.ApiException;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.Inspector;
import org.locsip.notifier.inspect.TargetReport;

/**
 * The subscriber who makes a call, as a Target.
 *
 * @param reports that of the URI that has logged in, then that of its other URI while it has one
 */
record Person(List<TargetReport> reports) {
  static Person of(UserId user, Inspector inspector) {
    TargetReport own = report(user, inspector);
    return new Person(
        own.alias() == null ? List.of(own) : List.of(own, report(own.alias(), inspector)));
  }

  private static TargetReport report(UserId user, Inspector inspector) {
    return ApiException.await(inspector.target(user), "Your location cannot be read");
  }

  UserId user() {
    return reports.get(0).target();
  }

  List<UserId> uris() {
    return reports.stream().map(TargetReport::target).toList();
  }
}
