// Shares the parts of one large sample among threads, which last for one call only.
#pragma once

#include <atomic>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

#include "interrupts.hpp"

namespace lifecore {

// Calls task(i) for each i below `count`. The caller takes its share, and answers Ctrl-C.
template <class Task> void for_each_part(std::size_t count, int threads, Task task) {
    if (count == 1) return task(0);
    std::atomic<std::size_t> next{0};
    std::vector<std::exception_ptr> errors(std::min<std::size_t>(threads, count));
    auto work = [&](std::size_t worker) {
        try {
            for (std::size_t i = next++; i < count; i = next++) {
                task(i);
                if (worker == 0) look_for_interrupt();
            }
        } catch (...) {
            errors[worker] = std::current_exception(), next = count;
        }
    };
    std::vector<std::thread> others;
    others.reserve(errors.size());
    try {
        for (std::size_t i = 1; i < errors.size(); i++) others.emplace_back(work, i);
    } catch (const std::system_error&) {
        // The threads that did start will do all the work.
    }
    work(0);
    for (std::thread& thread : others) thread.join();
    for (const std::exception_ptr& error : errors)
        if (error) std::rethrow_exception(error);
}

}  // namespace lifecore
