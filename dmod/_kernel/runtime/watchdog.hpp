// Ends a command that is past a limit and stuck in a call that no checkpoint can reach,
// such as one large FLINT product. It needs no GIL.
#pragma once

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <unistd.h>

#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <mutex>
#include <new>
#include <string>

#include "runtime/exhaustion.hpp"
#include "runtime/last_words.hpp"

namespace dmod {

class Watchdog {
public:
    // `signal_pipe` becomes readable on Ctrl-C. `memory` is in bytes.
    Watchdog(int signal_pipe, double seconds, double memory)
        : signal_pipe_(signal_pipe), seconds_(seconds), memory_(memory) {
        // A std::thread would take 8 MB of what `ulimit -v` allows, for its stack.
        pthread_attr_t attributes;
        pthread_attr_init(&attributes);
        pthread_attr_setstacksize(&attributes, 256 << 10);
        const auto run = [](void* self) -> void* {
            static_cast<Watchdog*>(self)->watch();
            return nullptr;
        };
        const int error = pthread_create(&thread_, &attributes, run, this);
        pthread_attr_destroy(&attributes);
        if (error) throw std::bad_alloc();
        exhaustion::during_job = true;
    }
    Watchdog(const Watchdog&) = delete;
    ~Watchdog() { stop(); }

    // What goes to standard output if a limit ends the process.
    void leave(std::string output) { LastWords::leave(std::move(output)); }

    // Once this has returned, the watchdog cannot end the process, so it is safe to write.
    void stop() {
        {
            std::lock_guard lock(mutex_);
            if (stopped_) return;
            stopped_ = true;
        }
        wake_.notify_all();
        pthread_join(thread_, nullptr);
        exhaustion::during_job = false;
        LastWords::leave("");
    }

private:
    // It allocates nothing, since it must work when no memory is left.
    static double resident_bytes() {
        char text[128] = {};
        const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
        if (file < 0) return 0;
        unsigned long pages = 0;
        if (read(file, text, sizeof text - 1) > 0) std::sscanf(text, "%*u %lu", &pages);
        close(file);
        return double(pages) * sysconf(_SC_PAGESIZE);
    }

    void watch() {
        using namespace std::chrono;
        const auto start = steady_clock::now();
        std::unique_lock lock(mutex_);
        auto stopped_within = [&](milliseconds time) {
            return wake_.wait_for(lock, time, [&] { return stopped_; });
        };
        while (!stopped_within(50ms)) {
            pollfd signals{signal_pipe_, POLLIN, 0};
            const bool interrupted = poll(&signals, 1, 0) > 0;
            const bool late = duration<double>(steady_clock::now() - start).count() > seconds_;
            if (!interrupted && !late && resident_bytes() < 1.1 * memory_) continue;
            // A checkpoint ends things more tidily, so it gets its chance.
            if (stopped_within(600ms)) return;
            if (interrupted) LastWords::interrupted();
            if (late) LastWords::out_of_time();
            if (resident_bytes() >= 1.1 * memory_) LastWords::out_of_memory();
        }
    }

    int signal_pipe_;
    double seconds_, memory_;
    std::mutex mutex_;
    std::condition_variable wake_;
    bool stopped_ = false;
    pthread_t thread_;
};

}  // namespace dmod
