/** What tracker apps send: the OsmAnd protocol in both of its forms, and OwnTracks. */
package org.locsip.enablers.tracker;
