// The script of a web worker.
import { serve } from "./instance";

const take = serve((output) => {
  self.postMessage(output);
});
self.onmessage = (event) => {
  take(event.data);
};
