// Only device code from earlier releases includes this path, and the headers that it was written for have
// changed.
#error "this code is from an earlier release of smi; run `smi codegen` again"
