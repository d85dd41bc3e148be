/** Location Retrieval 0.5. */
package org.locsip.api.camara.retrieval.v05;
