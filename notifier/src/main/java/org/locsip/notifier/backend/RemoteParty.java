package org.locsip.notifier.backend;

import java.util.List;

/** The notifier's end of a dialog, from its 2xx or its first NOTIFY. */
public record RemoteParty(String tag, String contact, List<String> routeSet) {}
