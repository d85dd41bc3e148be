package org.locsip.policy.edit;

import static org.locsip.policy.RuleNamespaces.COMMON;
import static org.locsip.policy.RuleNamespaces.OMA;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import org.locsip.location.xml.Dom;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.location.xml.XmlNode;
import org.locsip.policy.Grant;
import org.locsip.policy.Schedule;
import org.locsip.policy.ScheduleReader;
import org.w3c.dom.Element;

/**
 * One rule, with what a form needs to change it.
 *
 * @param watchers the users that it names, and each domain as a wildcard
 * @param lists the anchors of the lists that it names
 * @param addsForAnybody whether every admitted watcher gets its grant, besides their own
 * @param hasOtherLimits whether it holds only at some dates or places
 */
public record RuleDetails(
    RuleSummary summary,
    List<UserId> watchers,
    List<String> lists,
    Grant grant,
    @Nullable Schedule schedule,
    boolean addsForAnybody,
    boolean hasOtherLimits) {

  static RuleDetails of(RuleElement rule, Users users) throws InvalidDocumentException {
    List<Element> schedules = rule.schedules();
    return new RuleDetails(
        RuleText.summary(rule),
        rule.identities().stream().flatMap(named -> users.parse(uriOf(named)).stream()).toList(),
        rule.conditions().stream()
            .flatMap(condition -> Dom.children(condition, OMA, "entry").stream())
            .map(entry -> entry.getAttribute("anc").strip())
            .toList(),
        RuleText.grant(rule),
        schedules.isEmpty() ? null : ScheduleReader.read(XmlNode.Element.of(schedules.get(0))),
        rule.gives() && rule.isAboutAnybody(),
        rule.conditions().size() - schedules.size() > (rule.isAboutAnybody() ? 0 : 1));
  }

  private static String uriOf(Element named) {
    return Dom.is(named, COMMON, "many")
        ? "sip:*@" + named.getAttribute("domain").strip()
        : named.getAttribute("id");
  }
}
