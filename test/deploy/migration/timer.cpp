// A host with no SMI in it, which took this header from the original's include folder.
#include <utils/utils.hpp>

int main() { return current_time_usecs() == 0; }
