package org.locsip.xcap;

import java.util.List;

/** Many {@link DocumentChanged} as one CDI event, so that the observer can overlap them. */
public record DocumentsChanged(List<DocumentChanged> changes) {}
